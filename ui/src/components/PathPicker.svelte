<!-- Takes files and folders by a drop, from a dialog, or as a typed path. -->
<script lang="ts">
  import type { PathChoice } from "../generated";
  import { shell } from "../lib/api";
  import { acceptDrops } from "../lib/drops.svelte";
  import { attempt } from "../lib/notices.svelte";

  interface Props {
    invitation: string;
    foldersOnly?: boolean;
    filesOnly?: boolean;
    onpaths: (paths: string[]) => void;
  }
  const { invitation, foldersOnly = false, filesOnly = false, onpaths }: Props = $props();

  const drops = acceptDrops((paths) => onpaths(paths));
  let typed = $state("");

  async function choose(choice: PathChoice): Promise<void> {
    await attempt(async () => {
      const paths = await shell.choosePaths(invitation, choice);
      if (paths.length > 0) onpaths(paths);
    });
  }

  function takeTyped(event: KeyboardEvent): void {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (typed.trim()) onpaths([typed.trim()]);
    typed = "";
  }
</script>

<div class="picker stack" class:hovering={drops.hovering}>
  <p>{invitation}</p>
  <div class="row">
    {#if !foldersOnly}
      <button type="button" onclick={() => choose({ kind: "files" })}>Choose files…</button>
    {/if}
    {#if !filesOnly}
      <button type="button" onclick={() => choose({ kind: "folders" })}>Choose folders…</button>
    {/if}
    <input
      type="text"
      aria-label="Path"
      placeholder="or type a path, then Enter"
      bind:value={typed}
      onkeydown={takeTyped}
    />
  </div>
</div>

<style>
  .picker {
    align-items: center;
    gap: 0.6rem;
    padding: 1.1rem;
    border: 1.5px dashed var(--line-strong);
    border-radius: var(--radius);
    text-align: center;
  }
  .hovering {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  .row {
    justify-content: center;
  }
  input {
    width: 16rem;
  }
</style>
