<!-- Shows while there is no sound output, and keeps trying to get it back. -->
<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import { player } from "../lib/api";
  import { sentence } from "../lib/notices.svelte";
  import { poll } from "../lib/polling.svelte";
  import DevicePicker from "./DevicePicker.svelte";

  let fault = $state<string | null>(null);
  poll(700, async () => {
    fault = await player.reconnect();
  });
</script>

{#if fault}
  <Callout
    kind="warning"
    lines={[
      "Paused: there is no sound. Nothing is lost, and you can go on once it is back.",
      sentence(fault),
    ]}
  >
    <DevicePicker />
  </Callout>
{/if}
