<!-- Shows while there is no sound output, and keeps trying to get it back. -->
<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import { sentence } from "../lib/notices.svelte";
  import { poll } from "../lib/polling.svelte";
  import { t } from "../lib/words.svelte";
  import DevicePicker from "./DevicePicker.svelte";
  import type { Devices } from "./door";

  const { devices }: { devices: Devices } = $props();
  let fault = $state<string | null>(null);
  poll(700, async () => {
    fault = await devices.reconnect();
  });
</script>

{#if fault}
  <Callout
    kind="warning"
    lines={[
      t("Paused: there is no sound. Nothing is lost, and you can go on once it is back."),
      sentence(fault),
    ]}
  >
    <DevicePicker {devices} />
  </Callout>
{/if}
