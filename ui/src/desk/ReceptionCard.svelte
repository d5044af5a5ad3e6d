<!-- The part of the design that a listener meets before the test. -->
<script lang="ts">
  import Field from "../components/Field.svelte";
  import type { ListenerQuestion, Reception } from "../generated";
  import { design, shell } from "../lib/api";
  import { count } from "../lib/format";
  import { announce, attempt } from "../lib/notices.svelte";
  import { ENGLISH, LANGUAGES } from "../lib/words.svelte";

  interface Props {
    reception: Reception;
    /** `change` gets the reception as it is once earlier changes are saved. */
    onchange: (change: (reception: Reception) => Partial<Reception>) => void;
  }
  const { reception, onchange }: Props = $props();

  const ownWords = $derived(Object.keys(reception.words).length);
  let picker: HTMLInputElement;
  let typed = $state("");

  const set = (changed: Partial<Reception>): void => onchange(() => changed);

  function edit(index: number, changed: Partial<ListenerQuestion>): void {
    onchange(({ questions }) => ({
      questions: questions.map((question, place) =>
        place === index ? { ...question, ...changed } : question,
      ),
    }));
  }

  function add(event: SubmitEvent): void {
    event.preventDefault();
    const text = typed.trim();
    typed = "";
    if (text)
      onchange(({ questions }) => ({
        questions: [...questions, { text, choices: [], required: true }],
      }));
  }

  const listed = (text: string): string[] =>
    text
      .split(";")
      .map((part) => part.trim())
      .filter(Boolean);

  async function saveWords(): Promise<void> {
    const [file] = await shell.choosePaths("Save the words to translate", {
      kind: "save",
      name: "words.json",
    });
    if (!file) return;
    await design.saveWords(file, JSON.stringify({ ...ENGLISH, ...reception.words }, null, 2));
    announce(`Saved ${file}. Translate it, name it by its language, such as fr.json, and load it.`);
  }

  async function loadWords(file: File | undefined): Promise<void> {
    if (!file) return;
    const text = await file.text();
    picker.value = "";
    let entries: [string, unknown][];
    try {
      entries = Object.entries(JSON.parse(text));
    } catch (error) {
      throw new Error(`${file.name} is not JSON (${error}). Mend it, and load it again`, {
        cause: error,
      });
    }
    const known = entries.filter(
      ([english, words]) => english in ENGLISH && typeof words === "string",
    );
    if (known.length === 0)
      throw new Error(`${file.name} has none of the listener's words. Start from the saved ones`);
    const names = (words: unknown): string =>
      String(
        String(words)
          .match(/\{\w+\}/g)
          ?.sort(),
      );
    const [broken] =
      known.find(([english, words]) => english[0] !== "(" && names(english) !== names(words)) ?? [];
    if (broken)
      throw new Error(`In ${file.name}, the translation of "${broken}" must keep what is in { }`);
    const language = /^([a-z]{2,3}(-\w+)*)\.json$/i.exec(file.name)?.[1] ?? reception.language;
    set({ language, words: Object.fromEntries(known) as Reception["words"] });
  }
</script>

<section class="card stack">
  <h2>Before the test</h2>
  <Field
    label="Language of the listener's screens"
    hint="All but English are model-translated. Have a native speaker check the words of the scales."
  >
    <div class="row">
      <select
        value={reception.language}
        onchange={(event) => set({ language: event.currentTarget.value, words: {} })}
      >
        {#each LANGUAGES as { tag, name } (tag)}<option value={tag}>{name}</option>{/each}
        {#if !LANGUAGES.some(({ tag }) => tag === reception.language)}
          <option value={reception.language}>{reception.language}</option>
        {/if}
      </select>
      <button onclick={() => attempt(saveWords)}>Save the words to translate…</button>
      <button onclick={() => picker.click()}>Load a translation…</button>
      {#if ownWords > 0}
        <span class="soft">{count(ownWords, "text")} of your own</span>
        <button class="quiet" onclick={() => set({ words: {} })}>Remove them</button>
      {/if}
    </div>
  </Field>
  <input
    type="file"
    accept=".json"
    hidden
    bind:this={picker}
    onchange={() => attempt(() => loadWords(picker.files?.[0]))}
  />

  <Field
    label="Consent text"
    hint="Leave it empty to ask for none. If you change it, whoever has not finished is asked again."
  >
    <textarea
      rows="3"
      value={reception.consent}
      onchange={(event) => set({ consent: event.currentTarget.value })}
    ></textarea>
  </Field>

  {#each reception.questions as { text, choices, required }, index (text)}
    <div class="row">
      <input
        class="grow"
        type="text"
        aria-label="Question {index + 1}"
        value={text}
        onchange={(event) => edit(index, { text: event.currentTarget.value.trim() })}
      />
      <input
        class="grow"
        type="text"
        aria-label="Choices of question {index + 1}"
        placeholder="Free text, or choices; like; these"
        value={choices.join("; ")}
        onchange={(event) => edit(index, { choices: listed(event.currentTarget.value) })}
      />
      <label class="choice"
        ><input
          type="checkbox"
          checked={required}
          onchange={() => edit(index, { required: !required })}
        /> Required</label
      >
      <button
        class="quiet"
        aria-label="Remove question {index + 1}"
        onclick={() =>
          onchange(({ questions }) => ({
            questions: questions.filter((one) => one.text !== text),
          }))}>Remove</button
      >
    </div>
  {/each}
  <form onsubmit={add}>
    <Field
      label="New question"
      hint="Replies go into exports, so ask for nothing that names a person."
    >
      <div class="row">
        <input
          class="grow"
          type="text"
          required
          placeholder="Which headphones are you using?"
          bind:value={typed}
        /><button>Add the question</button>
      </div></Field
    >
  </form>

  <label class="choice">
    <input
      type="checkbox"
      checked={reception.headphone_check}
      onchange={() => set({ headphone_check: !reception.headphone_check })}
    />
    Check for headphones, with tones that loudspeakers get wrong
  </label>
</section>
