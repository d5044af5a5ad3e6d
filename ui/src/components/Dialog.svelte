<script lang="ts">
  import type { Snippet } from "svelte";
  import { dismiss } from "../lib/notices.svelte";
  import { t } from "../lib/words.svelte";
  import Notice from "./Notice.svelte";
  import WorkBar from "./WorkBar.svelte";

  interface Props {
    title: string;
    wide?: boolean;
    onclose: () => void;
    /** Called on Enter, and by a button of the type "submit". */
    onsubmit?: () => void;
    children: Snippet;
    actions?: Snippet;
  }
  const { title, wide = false, onclose, onsubmit, children, actions }: Props = $props();

  function open(dialog: HTMLDialogElement): void {
    dismiss();
    dialog.showModal();
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onsubmit?.();
  }
</script>

<dialog class="card" class:wide aria-label={title} use:open {onclose}>
  <form class="stack" onsubmit={submit}>
    <h2>{title}</h2>
    <div class="stack body">{@render children()}</div>
    <Notice />
    <WorkBar />
    <div class="row end">
      <button type="button" onclick={onclose}>{t(actions ? "Cancel" : "Close")}</button>
      {@render actions?.()}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 40rem;
    max-height: none;
    color: inherit;
    box-shadow: 0 12px 40px #0004;
  }
  dialog.wide {
    width: 68rem;
  }
  dialog::backdrop {
    background: #0007;
  }
  form {
    max-height: calc(100vh - 6rem);
  }
  h2 {
    overflow-wrap: anywhere;
  }
  .body {
    /* Leaves room for focus rings inside the scrolling area. */
    margin: -4px;
    padding: 4px;
    overflow: auto;
  }
  .body > :global(*) {
    flex-shrink: 0;
  }
</style>
