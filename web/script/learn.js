// The section in which the user types what the glass showed, and gets a panel.
//
// What is typed for one capture is a notebook, which the browser stores. Captures may be of different
// products, so another capture's notebook counts only if the user includes it.

const NOTEBOOK_PREFIX = "notebook/";
/** A pause in typing of this many milliseconds starts the learning. */
const TYPING_PAUSE = 200;

const learnJob = new Job("learn");
let notebookKey = "";
/** @type {Notebook | null} */
let notebook = null;
/** @type {{ line: Line, item: HTMLElement, box: HTMLInputElement, result: HTMLElement }[]} */
let rows = [];
let drawnRow = 0;
let typingTimer = 0;
let learntFile = "";

const isTyped = (/** @type {Line} */ line) => line.text.trim() !== "";
const learntLabel = () => `Learnt from ${notebook?.name}`;

/** @returns {[string, Notebook][]} */
function otherNotebooks() {
  const others = [...stored()].filter(([key]) => key.startsWith(NOTEBOOK_PREFIX) && key !== notebookKey);
  return others.filter(([, other]) => other?.lines?.some(isTyped));
}

/**
 * Lists a capture's images. A typed line stays even if its image is no longer among them.
 * @param {File} capture
 * @param {Answers["check"]} report
 * @param {string[]} texts The texts to start with, if nothing was typed before.
 */
function listImages(capture, report, texts) {
  const key = `${NOTEBOOK_PREFIX}${capture.size}/${capture.name}`;
  /** @type {Notebook | undefined} */
  const old = (key === notebookKey ? notebook : null) ?? stored().get(key);
  const typed = new Map(old?.lines.filter(isTyped).map((line) => [line.hex, line]));
  const lines = report.images.map((image, index) => {
    const text = typed.get(image.hex)?.text ?? (old ? "" : (texts[index] ?? ""));
    typed.delete(image.hex);
    return { ...image, text };
  });
  lines.push(...typed.values());
  const settings = old ?? { segments: "7", align: "right", includes: [] };
  const opened = { ...settings, name: capture.name, chip: select("chip").value, lines };
  element("more-images").hidden = !report.hasMoreImages;
  // The user may be typing, because each change of the learnt panel can start a check with it.
  if (key === notebookKey && JSON.stringify(opened) === JSON.stringify(notebook)) return;
  openNotebook(key, opened);
  // A capture that was only checked leaves nothing in the storage.
  if (lines.some(isTyped)) saveNotebook();
}

/**
 * @param {string} key
 * @param {Notebook} opened
 */
function openNotebook(key, opened) {
  if (key !== notebookKey) drawnRow = 0;
  notebookKey = key;
  notebook = opened;
  select("segments").value = opened.segments;
  select("align").value = opened.align;
  element("learn-source").textContent = opened.name;
  element("earlier-list").replaceChildren(...otherNotebooks().map(([other, it]) => includeBox(opened, other, it)));
  element("earlier").hidden = otherNotebooks().length === 0;
  listRows(opened);
}

function saveNotebook() {
  store(notebookKey, notebook);
  store("open", notebookKey);
}

/**
 * @param {Notebook} opened
 * @param {string} key
 * @param {Notebook} other
 * @returns {HTMLElement}
 */
function includeBox(opened, key, other) {
  const box = create("input", { type: "checkbox", checked: opened.includes.includes(key) });
  box.addEventListener("change", () => {
    opened.includes = opened.includes.filter((included) => included !== key).concat(box.checked ? [key] : []);
    saveNotebook();
    listRows(opened);
  });
  return create("label", {}, box, ` ${other.name} (${other.lines.filter(isTyped).length} typed)`);
}

/** @param {Notebook} opened */
function listRows(opened) {
  rows = [];
  for (const line of opened.lines) addRow(line, line.note, saveNotebook);
  for (const [key, other] of otherNotebooks().filter(([key]) => opened.includes.includes(key))) {
    for (const line of other.lines.filter(isTyped)) addRow(line, `${other.name}, ${line.note}`, () => store(key, other));
  }
  element("lines").replaceChildren(...rows.map((row) => row.item));
  element("learning").hidden = rows.length === 0;
  element("learn-empty").hidden = rows.length > 0;
  drawnRow = drawnRow < rows.length ? drawnRow : 0;
  learn();
}

/**
 * @param {Line} line
 * @param {string} note
 * @param {() => void} save
 */
function addRow(line, note, save) {
  const index = rows.length;
  const id = `line-${index + 1}`;
  const box = create("input", { id, value: line.text, spellcheck: false, autocomplete: "off", autocapitalize: "off" });
  const result = create("span", { id: `${id}-result` });
  const label = create("label", { htmlFor: id }, create("code", {}, line.hex), ` at ${note}`);
  box.setAttribute("aria-describedby", result.id);
  box.addEventListener("input", () => {
    line.text = box.value;
    save();
    learnSoon();
  });
  box.addEventListener("focus", () => {
    drawnRow = index;
    learn();
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && rows[index + 1]?.box.focus());
  rows.push({ line, item: create("li", {}, label, box, result), box, result });
}

/** Until the answer comes, the panel is out of date and cannot be downloaded. */
function learnSoon() {
  learnJob.cancel();
  allowDownloads(false);
  clearTimeout(typingTimer);
  typingTimer = setTimeout(learn, TYPING_PAUSE);
}

/** @param {boolean} allowed */
function allowDownloads(allowed) {
  button("save-panel").disabled = !allowed;
  button("save-learnt-header").disabled = !allowed;
}

async function learn() {
  learnJob.cancel();
  clearTimeout(typingTimer);
  const lines = rows.map((row) => row.line);
  if (notebook === null || !lines.some(isTyped)) return showLearnt(null, null);
  const { chip, segments, align } = notebook;
  const answer = await learnJob.ask({ lines, drawn: drawnRow, chip, segments: Number(segments), align });
  if ("error" in answer) showLearnt(null, answer);
  else showLearnt(answer, null);
}

/**
 * @param {Answers["learn"] | null} learnt
 * @param {Failure | null} failure
 */
function showLearnt(learnt, failure) {
  rows.forEach(({ item, box, result }, index) => {
    const blame = failure?.blamed?.find((blamed) => blamed.line === index + 1);
    const reading = learnt?.readings[index];
    item.classList.toggle("blamed", blame !== undefined);
    item.classList.toggle("unsure", reading?.sure === false);
    item.classList.toggle("drawn", index === drawnRow);
    box.setAttribute("aria-invalid", String(blame !== undefined));
    result.textContent = blame?.note ?? (reading ? `reads ${reading.text}${reading.sure ? "" : ", not sure"}` : "");
  });
  const advice = learnt ? `The panel is learnt; ${learnt.nextStep}.` : "The glass is drawn here as you type.";
  element("next-step").textContent = failure ? "" : advice;
  element("learn-problem").textContent = failure?.error ?? "";
  element("learnt-figure").hidden = !learnt?.svg;
  showMarkup("learnt-glass", learnt?.svg ?? "");
  element("learnt-caption").textContent = `Line ${drawnRow + 1} on the learnt glass. Amber is not known yet.`;
  const entries = learnt?.summary.flatMap(([label, text]) => [create("dt", {}, label), create("dd", {}, text)]);
  element("summary").replaceChildren(...(entries ?? []));
  element("summary-details").hidden = learnt === null;
  allowDownloads(learnt !== null);
  learntFile = learnt?.file ?? "";
  if (learnt) offerPanel(learntLabel(), { name: "panel.toml", bytes: [...new TextEncoder().encode(learnt.file)] });
}

function startLearning() {
  for (const setting of /** @type {const} */ (["segments", "align"])) {
    select(setting).addEventListener("change", () => {
      if (notebook) notebook[setting] = select(setting).value;
      saveNotebook();
      learnSoon();
    });
  }
  button("save-panel").addEventListener("click", () => download("panel.toml", learntFile));
  button("save-learnt-header").addEventListener("click", () => downloadHeader(learntLabel(), "learn-problem"));
  button("save-readings").addEventListener("click", () => {
    download("readings.txt", rows.map(({ line }) => `${line.hex}\t${line.text}\n`).join(""));
  });
  const key = stored().get("open");
  const last = stored().get(key);
  if (last?.lines && notebook === null) openNotebook(key, last);
}
