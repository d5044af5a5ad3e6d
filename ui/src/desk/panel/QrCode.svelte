<script lang="ts">
  import { remote } from "../../lib/api";

  const { text }: { text: string } = $props();

  /** In modules, as scanners need it. */
  const MARGIN = 4;
</script>

{#await remote.qrCode(text) then [size, path]}
  {@const side = size + 2 * MARGIN}
  <svg
    role="img"
    aria-label="QR code of the link"
    viewBox="{-MARGIN} {-MARGIN} {side} {side}"
    shape-rendering="crispEdges"
  >
    <rect x={-MARGIN} y={-MARGIN} width={side} height={side} fill="#fff" />
    <path d={path} fill="#000" />
  </svg>
{/await}

<style>
  svg {
    display: block;
    flex: none;
    width: 13rem;
  }
</style>
