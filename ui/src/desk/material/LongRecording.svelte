<!-- A file that is too long for the player. Only the marked span is loaded, when it is played. -->
<script lang="ts">
  import { onDestroy } from "svelte";
  import Waveform from "../../components/Waveform.svelte";
  import type { Span, Waveform as Outline } from "../../generated";
  import { player } from "../../lib/api";
  import { clock } from "../../lib/format";
  import { attempt } from "../../lib/notices.svelte";
  import type { Transport } from "../../lib/transport.svelte";

  interface Props {
    file: string;
    whole: Outline;
    span: Span;
    transport: Transport;
    onspan: (span: Span) => void;
  }
  const { file, whole, span, transport, onspan }: Props = $props();

  let heard = $state<Span>();
  const playing = $derived(transport.isPlaying(0));

  async function play(): Promise<void> {
    const asked = $state.snapshot(span);
    if ((await player.audition({ kind: "file", file, span: asked })).too_long) {
      throw new Error("This span is over 10 minutes. Mark a shorter one");
    }
    heard = asked;
    transport.play(0);
  }

  function moveTo(seconds: number): void {
    const length = span.end - span.start;
    const start = Math.max(0, Math.min(seconds, whole.seconds - length));
    onspan({ start, end: start + length });
  }

  onDestroy(() => void attempt(player.endAudition));
</script>

<Waveform
  peaks={whole.peaks}
  duration={whole.seconds}
  position={heard ? heard.start + transport.position : span.start}
  region={span}
  onseek={moveTo}
  onregion={onspan}
/>
<div class="row">
  <button type="button" onclick={() => (playing ? transport.togglePause() : attempt(play))}
    >{playing ? "Stop" : "Play the span"}</button
  >
  <span class="soft">The recording lasts {clock(whole.seconds)}. A click moves the span.</span>
</div>
