// The section in which the user types what the glass showed, and gets a panel.
//
// Captures may be of different products, so another capture's lines count only if the user includes them.

/** A pause in typing of this many milliseconds starts the learning. */
const TYPING_PAUSE = 200;
/** A half-typed line is no mistake, so a failure is shown only after a longer pause. */
const PAUSE_BEFORE_BLAME = 1500;

const learnJob = new Job("learn");
/** @type {Notebook | null} */
let notebook = null;
/** @type {{ line: Line, item: HTMLElement, box: HTMLInputElement, result: HTMLElement }[]} */
let rows = [];
let drawnRow = 0;
let learnTimer = 0;

const learntLabel = () => `Learnt from ${notebook?.name}`;

/**
 * @param {string} name
 * @param {Answers["check"]} report
 * @param {Sample | null} builtIn
 */
function listImages(name, report, builtIn) {
  const key = `${report.fingerprint}/${report.bus}`;
  const images = report.images.map((image, index) => {
    const shown = builtIn?.shown?.[image.hex];
    if (shown === undefined) return image;
    const suggestion = index < (builtIn?.typedAlready ?? 0) ? shown : undefined;
    return { ...image, note: `${image.note}, when the glass showed ${shown}`, shown, suggestion };
  });
  const old = storedNotebooks().find((other) => other.key === key);
  const settings = old ?? { segments: "7", align: "right", includes: [], edited: "" };
  const opened = { ...settings, key, name, chip: select("chip").value, nibbles: report.nibbles, images };
  if (old) saveNotebook(opened);
  element("more-images").hidden = !report.hasMoreImages;
  openNotebook(opened);
}

/** @param {Notebook} opened */
function openNotebook(opened) {
  if (opened.key !== notebook?.key) drawnRow = 0;
  notebook = opened;
  select("segments").value = opened.segments;
  select("align").value = opened.align;
  element("learn-source").textContent = opened.name;
  element("unlit-source").textContent = opened.name;
  button("type-rest").hidden = !opened.images.some((image) => image.shown);

  const others = storedNotebooks().filter((other) => other.key !== opened.key && other.nibbles === opened.nibbles);
  const typedOthers = others.filter((other) => linesOf(other).some(isTyped));
  element("earlier-list").replaceChildren(...typedOthers.map((other) => includeBox(opened, other)));
  element("earlier").hidden = typedOthers.length === 0;
  listRows(opened);
}

/**
 * @param {Notebook} opened
 * @param {Notebook} other
 * @returns {HTMLElement}
 */
function includeBox(opened, other) {
  const box = create("input", { type: "checkbox", checked: opened.includes.includes(other.key) });
  box.addEventListener("change", () => {
    opened.includes = opened.includes.filter((key) => key !== other.key).concat(box.checked ? [other.key] : []);
    saveOpenNotebook();
    listRows(opened);
  });
  return create("label", {}, box, ` ${other.name} (${linesOf(other).filter(isTyped).length} typed, ${other.edited})`);
}

/** A reload comes back to the notebook that was last changed. */
function saveOpenNotebook() {
  if (notebook === null) return;
  saveNotebook(notebook);
  store("open", notebook.key);
}

/** @param {Notebook} opened */
function listRows(opened) {
  const focused = rows.find((row) => row.box === document.activeElement);
  rows = [];
  for (const line of linesOf(opened)) addRow(opened, line, "");
  for (const other of storedNotebooks().filter((other) => opened.includes.includes(other.key))) {
    for (const line of linesOf(other).filter(isTyped)) addRow(other, line, ` of ${other.name}`);
  }
  const cursor = focused?.box.selectionStart ?? 0;
  element("lines").replaceChildren(...rows.map((row) => row.item));
  element("learn-empty").hidden = true;
  element("learn-unlit").hidden = rows.length > 0;
  element("learning").hidden = rows.length === 0;
  drawnRow = drawnRow < rows.length ? drawnRow : 0;
  // A check may end while the user is typing, so the new box for that line gets the focus.
  const boxInUse = rows.find((row) => row.line.hex === focused?.line.hex)?.box;
  boxInUse?.focus({ preventScroll: true });
  boxInUse?.setSelectionRange(cursor, cursor);
  learn(boxInUse ? PAUSE_BEFORE_BLAME : 0);
}

/**
 * @param {Notebook} owner
 * @param {Line} line
 * @param {string} source
 */
function addRow(owner, line, source) {
  const index = rows.length;
  const id = `line-${index + 1}`;
  const box = create("input", { id, value: line.text, spellcheck: false, autocomplete: "off", autocapitalize: "off" });
  const result = create("span", { id: `${id}-result` });
  const label = create("label", { htmlFor: id }, create("code", {}, line.hex), ` at ${line.note}${source}`);
  box.setAttribute("aria-describedby", result.id);
  box.addEventListener("input", () => {
    line.text = box.value;
    saveLine(owner, line);
    if (owner !== notebook) saveNotebook(owner);
    saveOpenNotebook();
    learnJob.cancel();
    clearTimeout(learnTimer);
    learnTimer = setTimeout(() => learn(PAUSE_BEFORE_BLAME), TYPING_PAUSE);
  });
  box.addEventListener("focus", () => {
    drawnRow = index;
    learn(0);
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && rows[index + 1]?.box.focus());
  rows.push({ line, item: create("li", {}, label, box, result), box, result });
}

/**
 * Learns from the lines as they are now, and shows the result.
 * @param {number} blameDelay
 * @returns {Promise<string | undefined>} The panel file, unless learning failed.
 */
async function learn(blameDelay) {
  learnJob.cancel();
  clearTimeout(learnTimer);
  const lines = rows.map((row) => row.line);
  if (notebook === null || !lines.some(isTyped)) {
    withdrawPanel(learntLabel());
    showLearnt(null, null);
    return undefined;
  }
  const { chip, segments, align } = notebook;
  const answer = await learnJob.ask({ lines, drawn: drawnRow, chip, segments: Number(segments), align });
  if ("error" in answer) {
    if (blameDelay > 0) showLearnt(answer.others ?? null, null);
    learnTimer = setTimeout(() => showLearnt(answer.others ?? null, answer), blameDelay);
    return undefined;
  }
  showLearnt(answer, null);
  offerPanel(learntLabel(), { name: "panel.toml", bytes: [...new TextEncoder().encode(answer.file)] });
  return answer.file;
}

/**
 * @param {Answers["learn"] | null} learnt With a failure, this is learnt without the line at fault.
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
  const advice = learnt ? `About this panel: ${learnt.nextStep}.` : "The glass is drawn here as you type.";
  element("next-step").textContent = failure ? "" : advice;
  element("learn-problem").textContent = failure?.error ?? "";
  element("typing-help").hidden = failure === null;
  element("learnt-figure").hidden = !learnt?.svg;
  showMarkup("learnt-glass", learnt?.svg ?? "");
  element("learnt-caption").textContent = `Line ${drawnRow + 1} on the learnt glass. Amber is not known yet.`;
  const entries = learnt?.summary.flatMap(([label, text]) => [create("dt", {}, label), create("dd", {}, text)]);
  element("summary").replaceChildren(...(entries ?? []));
  element("summary-details").hidden = learnt === null || failure !== null;
  for (const id of ["save-panel", "save-learnt-header"])
    button(id).disabled = failure !== null || !rows.some((row) => isTyped(row.line));
}

/** Types what a sample's glass showed into each empty box. */
function typeTheRest() {
  const opened = notebook;
  if (opened === null) return;
  for (const { line } of rows.filter((row) => !isTyped(row.line))) {
    saveLine(opened, { ...line, text: opened.images.find((image) => image.hex === line.hex)?.shown ?? "" });
  }
  saveOpenNotebook();
  listRows(opened);
}

function forgetTyped() {
  if (notebook === null || !confirm(`Forget everything that you typed for ${notebook.name}?`)) return;
  forgetNotebook(notebook);
  listRows(notebook);
}

function startLearning() {
  for (const setting of /** @type {const} */ (["segments", "align"])) {
    select(setting).addEventListener("change", () => {
      if (notebook) notebook[setting] = select(setting).value;
      saveOpenNotebook();
      learn(0);
    });
  }
  // The last keystroke may not have been learnt yet, so a download learns again.
  button("save-panel").addEventListener("click", async () => {
    const file = await learn(0);
    if (file !== undefined) download("panel.toml", file);
  });
  button("save-learnt-header").addEventListener("click", async () => {
    if ((await learn(0)) !== undefined) downloadHeader(learntLabel(), "learn-problem");
  });
  button("save-readings").addEventListener("click", () => {
    download("readings.txt", rows.map(({ line }) => `${line.hex}\t${line.text}\n`).join(""));
  });
  button("type-rest").addEventListener("click", typeTheRest);
  button("forget").addEventListener("click", forgetTyped);

  const lastKey = stored().get("open");
  const last = storedNotebooks().find((other) => other.key === lastKey);
  if (last === undefined || notebook !== null) return;
  select("chip").value = last.chip;
  openNotebook(last);
}
