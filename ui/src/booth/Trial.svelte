<!-- What all methods' trials share. Rust says what is missing, and refuses an answer until nothing is. -->
<script lang="ts">
  import { flushSync, untrack } from "svelte";
  import TransportBar from "../components/TransportBar.svelte";
  import type { Briefing, Readiness, Response, TrialStep } from "../generated";
  import { poll } from "../lib/polling.svelte";
  import { Transport } from "../lib/transport.svelte";
  import { say, t, translate } from "../lib/words.svelte";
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
  const seeks = $derived(!briefing.hear_to_end);
  /** A method whose stimuli are heard to their end has no right answer to tell. */
  const hasFeedback = $derived(trial.practice && seeks);

  let response: Response | undefined;
  let readiness = $state<Readiness>({
    heard: untrack(() => trial.labels.map(() => false)),
    missing: { text: "", values: {} },
  });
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
    // On a rating scale the digits are grades.
    const stimulus = briefing.rating && /\d/.test(key) ? undefined : stimulusFor(key, trial.labels);
    if (stimulus !== undefined) transport.play(stimulus);
    else if (key === "enter") void goOn();
    else if (key === "n") commentField.focus();
    else return seeks && transport.handleKey(key);
    return true;
  });

  const status = $derived.by(() => {
    if (trial.feedback) return trial.feedback.map(say).join(" ");
    return readiness.missing ? say(readiness.missing) : t("Ready to save");
  });

  const action = $derived.by(() => {
    if (!trial.practice) return "Save and go on";
    return hasFeedback && !answered ? "Check" : "Go on";
  });

  function leaveComment(event: KeyboardEvent): void {
    if (event.key === "Enter" || event.key === "Escape") commentField.blur();
  }
</script>

<svelte:window {onkeydown} />

{#if seeks}
  <TransportBar {transport} {peaks} />
{:else if trial.practice}
  <p class="practice">{t("This is practice, and your answer does not count.")}</p>
{/if}
<screen.component
  {transport}
  {briefing}
  {answered}
  labels={trial.labels}
  heard={readiness.heard}
  question={trial.attention ? say(trial.attention) : translate(briefing.question)}
  onresponse={(entered) => (response = entered)}
/>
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
    {t(action)}
  </button>
</div>
<KeyHelp own={[...screen.keys(briefing), [["N"], "comment"]]} {seeks} />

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
  .practice {
    text-align: center;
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
    .footer p {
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
