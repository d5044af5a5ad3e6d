<!-- The frame around a listener's steps. Rust decides which step comes next. -->
<script lang="ts">
  import { onDestroy, type Snippet } from "svelte";
  import Callout from "../components/Callout.svelte";
  import Notice from "../components/Notice.svelte";
  import type { BoothView } from "../generated";
  import { attempt, dismiss, sentence } from "../lib/notices.svelte";
  import { say, speak, t, translate } from "../lib/words.svelte";
  import Consent from "./Consent.svelte";
  import { type Door, provideDoor, type Requests } from "./door";
  import Familiarisation from "./Familiarisation.svelte";
  import HeadphoneCheck from "./HeadphoneCheck.svelte";
  import { keepFocusOffButtons } from "./keys";
  import LeaveDialog from "./LeaveDialog.svelte";
  import LostDevice from "./LostDevice.svelte";
  import Questions from "./Questions.svelte";
  import Rest from "./Rest.svelte";
  import Sheet from "./Sheet.svelte";
  import SoundCheck from "./SoundCheck.svelte";
  import Trial from "./Trial.svelte";

  interface Props {
    door: Door;
    onleft?: () => void;
    /** Follows the thanks. */
    farewell?: Snippet;
  }
  const { door, onleft = () => undefined, farewell }: Props = $props();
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
      speak(view.briefing.language);
      shown = await sound.load(view).then(
        (peaks) => ({ view, peaks }),
        (error) => ({ view, peaks: [], problem: sentence(error) }),
      );
      dismiss();
    });
    moving = false;
  }
  void move({ ask: "view" });
  onDestroy(() => speak());
  const goOn = (): Promise<void> => move({ ask: "go_on", at: shown?.view.at ?? "" });

  async function leave(): Promise<void> {
    if (shown?.view.briefing.needs_pin || shown?.view.step.step !== "thanks") leaving = true;
    else if (await attempt(async () => requests.leave?.(""))) onleft();
  }

  const heading = $derived.by(() => {
    const step = shown?.view.step;
    switch (step?.step) {
      case "headphone_check":
        return t("Headphones {number} of {total}", { number: step.number, total: step.total });
      case "familiarisation":
        return t("Familiarisation {number} of {total}", { number: step.number, total: step.total });
      case "trial":
        return t(step.practice ? "Practice {number} of {total}" : "Trial {number} of {total}", {
          number: step.number,
          total: step.total,
        });
      default:
        return "";
    }
  });
</script>

<svelte:window
  onmousedown={keepFocusOffButtons}
  oncontextmenu={(event) => requests.leave && event.preventDefault()}
/>

<div class="booth">
  {#if shown}{@const { briefing, step, at, gain_db } = shown.view}
    <header>
      <span class="soft listener">{briefing.listener} · {translate(briefing.attribute)}</span>
      <div class="place">
        {#if heading}<h1 aria-live="polite">{heading}</h1>{/if}
        {#if step.step === "trial" && !step.practice}
          <progress aria-label={t("Trials done")} max={step.total} value={step.number - 1}
          ></progress>
        {/if}
      </div>
      {#if requests.leave}<button class="quiet" onclick={leave}>{t("Leave the booth")}</button>{/if}
    </header>

    <main>
      {#if shown.problem}
        <Callout
          kind="error"
          lines={[
            t(
              requests.leave
                ? "Please fetch the experimenter. Your grades so far are saved."
                : "Your grades so far are saved.",
            ),
            shown.problem,
          ]}
        >
          <button onclick={() => move({ ask: "view" })}>{t("Try again")}</button>
        </Callout>
      {:else}
        {#key at}
          {#if step.step === "consent"}
            <Consent text={step.text} onconsent={() => move({ ask: "consent", at })} />
          {:else if step.step === "questions"}
            <Questions
              questions={step.questions}
              onreplies={(replies) => move({ ask: "replies", at, replies })}
            />
          {:else if step.step === "instructions"}
            <Sheet title={t("Before you begin")} action={t("Go on")} onaction={goOn}>
              <p class="prose">{translate(briefing.instructions)}</p>
              <p>{t("You are judging:")} <strong>{translate(briefing.attribute)}</strong></p>
            </Sheet>
          {:else if step.step === "sound_check"}
            <SoundCheck channels={step.channels} gain={gain_db} ondone={goOn} />
          {:else if step.step === "headphone_check"}
            <HeadphoneCheck
              labels={step.labels}
              isRetry={step.failed_before && step.number === 1}
              onchoice={(button) => move({ ask: "quietest", at, button })}
            />
          {:else if step.step === "familiarisation"}
            <Familiarisation
              labels={step.labels}
              peaks={shown.peaks}
              ondone={goOn}
              onskip={briefing.may_skip_familiarisation
                ? () => move({ ask: "skip_familiarisation" })
                : undefined}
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
            <Sheet
              title={t("Thank you")}
              action={requests.leave && t("Leave the booth")}
              onaction={requests.leave && leave}
            >
              <p>{t("That was the last trial. All your answers are saved.")}</p>
              {#if step.closing_words}<p>{say(step.closing_words)}</p>{/if}
              {@render farewell?.()}
            </Sheet>
          {/if}
        {/key}
      {/if}
    </main>
  {/if}

  <div class="messages stack">
    {#if sound.devices}<LostDevice devices={sound.devices} />{/if}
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
    justify-content: safe center;
    gap: 0.9rem;
    width: min(100%, 78rem);
    margin: 0 auto;
    padding: 0.3rem 1.5rem 0.9rem;
    overflow-y: auto;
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
  @media (width < 700px), (height < 500px) {
    header {
      grid-template-columns: minmax(0, 1fr) auto;
      gap: 0.8rem;
      height: 3rem;
      padding: 0 0.8rem;
    }
    progress {
      width: 100%;
    }
    main {
      gap: 0.6rem;
      padding: 0 0.6rem 0.6rem;
    }
  }
</style>
