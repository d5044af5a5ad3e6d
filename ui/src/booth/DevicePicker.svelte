<script lang="ts">
  import type { Outputs } from "../generated";
  import { attempt } from "../lib/notices.svelte";
  import { t } from "../lib/words.svelte";
  import type { Devices } from "./door";

  const { devices }: { devices: Devices } = $props();
  let sound = $state<Outputs>();

  async function refresh(): Promise<void> {
    sound = await devices.outputs();
  }
  void attempt(refresh);

  async function choose(id: string): Promise<void> {
    await attempt(() => devices.chooseOutput(id || null));
    await attempt(refresh);
  }
</script>

<select
  aria-label={t("Sound output")}
  value={sound?.device ?? ""}
  onfocus={() => attempt(refresh)}
  onchange={(event) => choose(event.currentTarget.value)}
>
  <option value="">{t("The system's default output")}</option>
  {#each sound?.devices ?? [] as device (device.id)}
    <option value={device.id}>{device.name}</option>
  {/each}
  {#if sound?.device && !sound.devices.some((device) => device.id === sound?.device)}
    <option value={sound.device}>{t("The output chosen before (not connected)")}</option>
  {/if}
</select>
