<!-- Serving the study on the local network, and its open links. -->
<script lang="ts">
  import type { Remote } from "../../generated";
  import { remote as api } from "../../lib/api";
  import { dismiss, attempt } from "../../lib/notices.svelte";
  import type { Card } from "./LinksDialog.svelte";

  interface Props {
    remote: Remote;
    /** What the links begin with. */
    address: string;
    onaddress: (typed: string) => void;
    onchanged: () => Promise<void>;
    onshow: (cards: Card[]) => void;
    onshowall: () => void;
    onopenlink: () => void;
  }
  const { remote, address, onaddress, onchanged, onshow, onshowall, onopenlink }: Props = $props();

  const serving = $derived(remote.addresses.length > 0);
  let port = $state(8116);
  let isPrivate = $state(false);

  async function toggle(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    dismiss();
    await attempt(() =>
      api.serve(serving ? null : `${isPrivate ? "127.0.0.1" : "0.0.0.0"}:${port}`).then(onchanged),
    );
  }
</script>

<section class="card stack">
  <div class="row">
    <h2 class="grow">In a browser</h2>
    <button disabled={remote.listeners.every((one) => one.simulated)} onclick={onshowall}
      >Links for everyone…</button
    >
    <button onclick={onopenlink}>Link for volunteers…</button>
  </div>
  <form class="row" onsubmit={toggle}>
    <button aria-pressed={serving}>{serving ? "Stop serving" : "Start serving"}</button>
    <label class="choice soft"
      >port <input
        class="port"
        type="number"
        required
        min="1024"
        max="65535"
        disabled={serving}
        bind:value={port}
      /></label
    >
    <label class="choice soft"
      ><input type="checkbox" disabled={serving} bind:checked={isPrivate} /> to this computer only</label
    >
    <label class="choice soft grow">
      Links begin with
      <input
        class="grow"
        type="text"
        list="addresses"
        placeholder="https://your.server"
        value={address}
        onchange={(event) => onaddress(event.currentTarget.value)}
      />
    </label>
    <datalist id="addresses">
      {#each remote.addresses as own (own)}<option value={own}></option>{/each}
    </datalist>
  </form>
  {#if serving}
    <p class="soft small" role="status">
      Serving until this study is closed.
      {remote.addresses.length === 1
        ? "Only this computer can open the links."
        : "Nothing is encrypted, so use a network that you trust."}
    </p>
  {/if}
  {#each remote.open_links as { path, taken, terms }, index (path)}
    <div class="row">
      <strong>Open link {index + 1}</strong>
      <span class="soft grow">{taken} of {terms.places} places taken</span>
      <button
        class="quiet"
        aria-label="Show open link {index + 1}"
        onclick={() => onshow([{ title: "Listening test", path }])}>Link…</button
      >
    </div>
  {/each}
</section>

<style>
  section {
    gap: 0.6rem;
    padding-block: 0.9rem;
  }
  form {
    column-gap: 1.2rem;
  }
  .port {
    width: 6rem;
  }
</style>
