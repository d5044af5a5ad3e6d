<!-- What all methods' trials share. Rust says what is missing, and refuses an answer until nothing is. -->
<script lang="ts">
  import { flushSync } from "svelte";
  import TransportBar from "../components/TransportBar.svelte";
  import type { Briefing, Readiness, Response, TrialStep } from "../generated";
  import { poll } from "../lib/polling.svelte";
  import { Transport } from "../lib/transport.svelte";
  import { say, t } from "../lib/words.svelte";
  import { useDoor } from "./door";
  import KeyHelp from "./KeyHelp.svelte";
  import { boothKeys, stimulusFor } from "./keys";
  import { SCREENS } from "./methods";

  interface Props {
    trial: TrialStep;
    briefing: Briefing;
    peaks: number[];
    /** Whether the booth is on its way to the next step. */
    moving: boolean;
    onanswer: (response: Response, comment: string) => void;
    ongoon: () => void;
  }
  const { trial, briefing, peaks, moving, onanswer, ongoon }: Props = $props();

  const { requests, sound } = useDoor();
  const transport = new Transport(sound);
  const screen = $derived(SCREENS[briefing.method]);
  const answered = $derived(trial.feedback !== null);

  let response: Response | undefined;
  let readiness = $state<Readiness>({ heard: [], missing: { text: "", values: {} } });
  let pressedTooEarly = $state(false);
  let comment = $state("");
  let commentField: HTMLInputElement;

  async function checkReadiness(): Promise<void> {
    if (response && !answered && !moving) readiness = await requests.readiness(response);
    pressedTooEarly &&= readiness.missing !== null;
  }
  poll(100, checkReadiness);

  async function goOn(): Promise<void> {
    if (answered) return ongoon();
    flushSync();
    const entered = response;
    await checkReadiness();
    pressedTooEarly = readiness.missing !== null;
    if (entered && !pressedTooEarly) onanswer(entered, comment);
  }

  const onkeydown = boothKeys((key) => {
    const stimulus = stimulusFor(key, trial.labels);
    if (stimulus !== undefined) transport.play(stimulus);
    else if (key === "enter") void goOn();
    else if (key === "n") commentField.focus();
    else return transport.handleKey(key);
    return true;
  });

  const status = $derived.by(() => {
    if (trial.feedback) return trial.feedback.map(say).join(" ");
    return readiness.missing ? say(readiness.missing) : t("Ready to save");
  });

  function leaveComment(event: KeyboardEvent): void {
    if (event.key === "Enter" || event.key === "Escape") commentField.blur();
  }
</script>

<svelte:window {onkeydown} />

<TransportBar {transport} {peaks} />
{#if screen}
  <screen.component
    {transport}
    labels={trial.labels}
    heard={readiness.heard}
    {answered}
    onresponse={(entered) => (response = entered)}
  />
{/if}
<div class="footer">
  <input
    type="text"
    aria-label={t("Comment")}
    placeholder={t("Comment (optional)")}
    maxlength="2000"
    disabled={answered}
    bind:this={commentField}
    bind:value={comment}
    onkeydown={leaveComment}
  />
  <p role="status" class:feedback={answered} class:urgent={pressedTooEarly}>
    {status}
  </p>
  <button class="primary" aria-disabled={!answered && readiness.missing !== null} onclick={goOn}>
    {t(answered ? "Go on" : trial.practice ? "Check" : "Save and go on")}
  </button>
</div>
<KeyHelp own={[...(screen?.keys ?? []), [["N"], "comment"]]} />

<style>
  .footer {
    display: grid;
    grid-template-columns: min(19rem, 30%) minmax(0, 1fr) minmax(11rem, auto);
    align-items: center;
    gap: 1rem;
    min-height: 3.1rem;
  }
  .footer button {
    padding-block: 0.65rem;
  }
  p {
    color: var(--ink-soft);
    text-align: right;
  }
  .urgent {
    color: var(--bad);
    font-weight: 600;
  }
  .feedback {
    color: var(--ink);
    font-weight: 600;
  }
  @media (width < 700px) {
    .footer {
      grid-template-columns: minmax(0, 1fr) auto;
      gap: 0.4rem 0.6rem;
    }
    p {
      /* Room for two lines, so that the scales stay put under a finger. */
      display: grid;
      grid-area: 1 / 1 / 2 / -1;
      align-items: center;
      min-height: 2.5em;
      line-height: 1.25;
      text-align: center;
    }
  }
</style>
