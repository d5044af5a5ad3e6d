<!-- Shows while there is no sound output, and keeps trying to get it back. -->
<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import { sentence } from "../lib/notices.svelte";
  import { poll } from "../lib/polling.svelte";
  import DevicePicker from "./DevicePicker.svelte";
  import { useDoor } from "./door";

  const { sound } = useDoor();
  let fault = $state<string | null>(null);
  poll(700, async () => {
    fault = await sound.reconnect();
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
