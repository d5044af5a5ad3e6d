<!-- The frame around a listener's steps. Rust decides which step comes next. -->
<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import Notice from "../components/Notice.svelte";
  import type { BoothView } from "../generated";
  import { attempt, dismiss, sentence } from "../lib/notices.svelte";
  import { type Door, provideDoor, type Requests } from "./door";
  import Familiarisation from "./Familiarisation.svelte";
  import { keepFocusOffButtons } from "./keys";
  import LeaveDialog from "./LeaveDialog.svelte";
  import LostDevice from "./LostDevice.svelte";
  import Rest from "./Rest.svelte";
  import Sheet from "./Sheet.svelte";
  import SoundCheck from "./SoundCheck.svelte";
  import Trial from "./Trial.svelte";

  const { door, onleft }: { door: Door; onleft: () => void } = $props();
  const { requests, sound } = provideDoor(() => door);

  /** A step is shown once its sound is loaded, or has failed to. */
  let shown = $state.raw<{ view: BoothView; peaks: number[]; problem?: string }>();
  let leaving = $state(false);
  let moving = $state(false);

  async function move(request: Parameters<Requests["ask"]>[0]): Promise<void> {
    if (moving) return;
    moving = true;
    await attempt(async () => {
      const view = await requests.ask(request);
      shown = await sound.load(view).then(
        (peaks) => ({ view, peaks }),
        (error) => ({ view, peaks: [], problem: sentence(error) }),
      );
      dismiss();
    });
    moving = false;
  }
  void move({ ask: "view" });
  const goOn = (): Promise<void> => move({ ask: "go_on", at: shown?.view.at ?? "" });

  async function leave(): Promise<void> {
    if (shown?.view.briefing.needs_pin || shown?.view.step.step !== "thanks") leaving = true;
    else if (await attempt(() => requests.leave(""))) onleft();
  }

  const heading = $derived.by(() => {
    const step = shown?.view.step;
    switch (step?.step) {
      case "familiarisation":
        return `Familiarisation ${step.number} of ${step.total}`;
      case "trial":
        return `${step.practice ? "Practice" : "Trial"} ${step.number} of ${step.total}`;
      default:
        return "";
    }
  });
</script>

<svelte:window
  onmousedown={keepFocusOffButtons}
  oncontextmenu={(event) => event.preventDefault()}
/>

<div class="booth">
  {#if shown}{@const { briefing, step, at, gain_db } = shown.view}
    <header>
      <span class="soft listener">{briefing.listener} · {briefing.attribute}</span>
      <div class="place">
        {#if heading}<h1 aria-live="polite">{heading}</h1>{/if}
        {#if step.step === "trial" && !step.practice}
          <progress aria-label="Trials done" max={step.total} value={step.number - 1}></progress>
        {/if}
      </div>
      <button class="quiet" onclick={leave}>Leave the booth</button>
    </header>

    <main>
      {#if shown.problem}
        <Callout
          kind="error"
          lines={["Please fetch the experimenter. Your grades so far are saved.", shown.problem]}
        >
          <button onclick={() => move({ ask: "view" })}>Try again</button>
        </Callout>
      {:else}
        {#key at}
          {#if step.step === "instructions"}
            <Sheet title="Before you begin" action="Go on" onaction={goOn}>
              <p class="instructions">{briefing.instructions}</p>
              <p>You are judging: <strong>{briefing.attribute}</strong></p>
            </Sheet>
          {:else if step.step === "sound_check"}
            <SoundCheck channels={step.channels} gain={gain_db} ondone={goOn} />
          {:else if step.step === "familiarisation"}
            <Familiarisation
              labels={step.labels}
              peaks={shown.peaks}
              ondone={goOn}
              onskip={briefing.needs_pin ? undefined : () => move({ ask: "skip_familiarisation" })}
            />
          {:else if step.step === "trial"}
            <Trial
              trial={step}
              {briefing}
              {moving}
              peaks={shown.peaks}
              onanswer={(response, comment) => move({ ask: "answer", at, response, comment })}
              ongoon={goOn}
            />
          {:else if step.step === "rest"}
            <Rest
              seconds={step.seconds_left}
              answered={step.answered}
              total={step.total}
              ondone={goOn}
            />
          {:else}
            <Sheet title="Thank you" action="Leave the booth" onaction={leave}>
              <p>That was the last trial. All your answers are saved.</p>
              {#if step.closing_words}<p>{step.closing_words}</p>{/if}
            </Sheet>
          {/if}
        {/key}
      {/if}
    </main>
  {/if}

  <div class="messages stack">
    <LostDevice />
    {#if !leaving}<Notice />{/if}
  </div>
</div>

{#if leaving}
  <LeaveDialog
    needsPin={shown?.view.briefing.needs_pin ?? true}
    onclose={() => (leaving = false)}
    {onleft}
  />
{/if}

<style>
  .booth {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
    -webkit-user-select: none;
    user-select: none;
  }
  header {
    display: grid;
    grid-template-columns: 1fr auto 1fr;
    align-items: center;
    height: 3.9rem;
    padding: 0 1.5rem;
  }
  header button {
    justify-self: end;
    color: var(--ink-soft);
  }
  .listener {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .place {
    display: grid;
    justify-items: center;
    gap: 0.35rem;
  }
  h1 {
    font-size: 1.2rem;
  }
  progress {
    width: 14rem;
    height: 3px;
  }
  main {
    display: flex;
    flex-direction: column;
    justify-content: center;
    gap: 0.9rem;
    width: min(100%, 78rem);
    margin: 0 auto;
    padding: 0.3rem 1.5rem 0.9rem;
  }
  .instructions {
    white-space: pre-wrap;
  }
  .messages {
    position: fixed;
    top: 3.9rem;
    left: 50%;
    width: min(94%, 75rem);
    transform: translateX(-50%);
  }
  .messages > :global(*) {
    box-shadow: 0 6px 24px #0003;
  }
</style>
