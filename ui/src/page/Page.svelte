<!-- The opening page, whose key or touch lets the browser make sound, and then the booth. -->
<script lang="ts">
  import Booth from "../booth/Booth.svelte";
  import Sheet from "../booth/Sheet.svelte";
  import Callout from "../components/Callout.svelte";
  import type { Entered, Greeting, Visitor } from "../generated";
  import { sentence } from "../lib/notices.svelte";
  import { speak, t } from "../lib/words.svelte";
  import Farewell from "./Farewell.svelte";
  import { Line } from "./line.svelte";
  import { linkSecret, showOwnLink, visitorId } from "./link";
  import { BrowserRequests } from "./requests.svelte";
  import { BrowserSound } from "./sound.svelte";

  const line = new Line(linkSecret);
  const sound = new BrowserSound(line);
  const requests = new BrowserRequests(line, sound);

  let stage = $state<"greeting" | "greeted" | "entering" | "entered">("greeting");
  let problem = $state<unknown>();

  const greeting = line.json<Greeting>("greeting");
  greeting.then(
    ({ language }) => {
      speak(language);
      if (stage === "greeting") stage = "greeted";
    },
    (error) => (problem = error),
  );
  if (!("DecompressionStream" in window && "AudioContext" in window)) {
    problem = t("This browser is too old for the test. Update it, or use another.");
  }

  async function enter(): Promise<void> {
    if (stage === "entering") return;
    stage = "entering";
    try {
      const visitor: Visitor = { id: visitorId((await greeting).worker_parameter) };
      line.secret = (await line.json<Entered>("enter", visitor)).secret;
      showOwnLink(line.secret);
      stage = "entered";
    } catch (error) {
      problem = error;
    }
  }
</script>

<svelte:head><title>{t("Listening test")}</title></svelte:head>

{#if stage === "entered"}
  <Booth door={{ requests, sound }}>
    {#snippet farewell()}
      {#if requests.completion}<Farewell {...requests.completion} />{/if}
    {/snippet}
  </Booth>
{:else if problem}
  <main><Sheet title={t("Listening test")}><p role="alert">{sentence(problem)}</p></Sheet></main>
{:else}
  <!-- Unseen until its language is known, but Enter already works. -->
  <main class:unseen={stage === "greeting"}>
    <Sheet title={t("Listening test")} action={t("Begin")} onaction={enter}>
      <p>{t("Find a quiet place, and close other programs that make sound.")}</p>
      <p>
        {t(
          "Each answer is saved as you give it. If you are interrupted, open the same link again to go on.",
        )}
      </p>
    </Sheet>
  </main>
{/if}

<div class="waits stack">
  {#if line.stalled > 0}
    <div class="late">
      <Callout
        kind="warning"
        lines={[t("No connection. Keep this page open: it will go on by itself.")]}
      />
    </div>
  {/if}
  {#if requests.wasOvertaken}
    <Callout
      kind="warning"
      lines={[t("That trial was already answered or changed elsewhere, so this is the next one.")]}
    >
      <button class="quiet" onclick={() => (requests.wasOvertaken = false)}>{t("Dismiss")}</button>
    </Callout>
  {/if}
</div>
{#if sound.awaited}
  <div class="loading late">
    <div class="card stack" role="status">
      <span>{t("Loading the sound…")} {Math.floor(100 * sound.awaited.share)} %</span>
      <progress aria-label={t("Loading the sound…")} value={sound.awaited.share}></progress>
    </div>
  </div>
{/if}

<style>
  main {
    display: grid;
    align-content: center;
    height: 100%;
    padding: 0.6rem;
  }
  .unseen {
    visibility: hidden;
  }
  .waits {
    position: fixed;
    z-index: 2;
    top: 0.4rem;
    left: 50%;
    width: min(96%, 44rem);
    transform: translateX(-50%);
  }
  .loading {
    position: fixed;
    inset: 0;
    display: grid;
    place-items: center;
    background: var(--page);
  }
  progress {
    width: min(20rem, 70vw);
  }
  /* A wait that is over at once is not worth a flicker. */
  .late {
    animation: appear 0.15s 0.4s backwards;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
