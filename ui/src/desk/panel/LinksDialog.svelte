<!-- Links with their QR codes, to copy, to print or to withdraw. -->
<script lang="ts" module>
  export interface Card {
    title: string;
    path: string;
  }
</script>

<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import { remote } from "../../lib/api";
  import { announce, attempt } from "../../lib/notices.svelte";
  import QrCode from "./QrCode.svelte";

  interface Props {
    cards: Card[];
    /** Empty if it is not known. */
    address: string;
    onclose: () => void;
  }
  const { cards, address, onclose }: Props = $props();

  const only = $derived(cards.length === 1 ? cards[0] : undefined);
  let withdrawing = $state(false);

  async function copy(): Promise<void> {
    const lines = cards.map(({ title, path }) => `${only ? "" : `${title}\t`}${address}${path}`);
    await navigator.clipboard.writeText(lines.join("\n"));
    announce("Copied.");
  }

  async function withdraw(path: string): Promise<void> {
    if (!withdrawing) withdrawing = true;
    else if (await attempt(() => remote.withdraw(path))) onclose();
  }

  /** A dialog prints as one clipped page, so the sheet is a child of the body. */
  function inBody(sheet: HTMLElement): { destroy: () => void } {
    document.body.append(sheet);
    return { destroy: () => sheet.remove() };
  }
</script>

{#snippet sheet()}
  {#each cards as { title, path } (path)}
    <div class="link">
      {#if address}<QrCode text={address + path} />{/if}
      <div class="stack">
        <h2>{title}</h2>
        <code>{address}{path}</code>
      </div>
    </div>
  {/each}
{/snippet}

<Dialog title={only ? "Link" : "Links"} wide={!only} {onclose}>
  <Callout
    kind="warning"
    lines={address
      ? []
      : ["This is only the end of the link. Start serving, or enter your server's address."]}
  />
  <div class="sheet">{@render sheet()}</div>
  <div class="row tools">
    <button type="button" disabled={!address} onclick={() => attempt(copy)}>Copy</button>
    <button type="button" disabled={!address} onclick={() => attempt(async () => print())}
      >Print…</button
    >
    {#if only}
      <button type="button" class="danger" onclick={() => withdraw(only.path)}
        >{withdrawing ? "Withdraw it for good" : "Withdraw…"}</button
      >
    {/if}
  </div>
</Dialog>
<!-- Svelte removes siblings up to a component's last node, so that node must stay where it is. -->
<div hidden><div class="sheet printed" use:inBody>{@render sheet()}</div></div>

<style>
  .tools {
    order: -1;
  }
  .sheet {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(26rem, 1fr));
    gap: 0.8rem;
  }
  .link {
    display: flex;
    align-items: center;
    gap: 1rem;
    break-inside: avoid;
  }
  code {
    word-break: break-all;
  }
  .printed {
    display: none;
  }
  @media print {
    :global(body:has(> .printed) > :not(.printed)) {
      display: none;
    }
    .printed {
      display: block;
      background: #fff;
      color: #000;
    }
  }
</style>
