// The section that checks a capture.

/** The worker holds the whole file in memory. */
const LARGEST_CAPTURE_MB = 500;
const PIN_NAMES = ["cs", "wr", "data", "rd"];

const checkJob = new Job("check");
/** @type {File | null} */
let capture = null;
/** @type {Sample | null} */
let sample = null;
let reportPage = "";

/**
 * @param {File} file
 * @param {Sample | null} builtIn
 */
function openCapture(file, builtIn) {
  // A sample brings its own settings, and takes them away again.
  if (builtIn || sample) {
    typedElement("settings", HTMLFormElement).reset();
    select("check-panel").value = builtIn?.panel ?? "";
  }
  // These describe one file, and would misread the next.
  if (capture && capture.name !== file.name) for (const id of ["pins", "lane", "rate"]) input(id).value = "";
  capture = file;
  sample = builtIn;
  return checkCapture();
}

function clearReport() {
  checkJob.cancel();
  for (const id of ["working", "pin-choice", "use-pins", "check-again", "save-report", "traffic"]) element(id).hidden = true;
  for (const id of ["check-problem", "verdict", "report"]) element(id).replaceChildren();
}

async function checkCapture() {
  const file = capture;
  if (file === null) return;
  clearReport();
  if (file.size > LARGEST_CAPTURE_MB * 1e6) {
    element("check-problem").textContent =
      `"${file.name}" is larger than ${LARGEST_CAPTURE_MB} MB, which is the most that this page takes. ` +
      "The command takes any size: ht162x check FILE --html report.html";
    return;
  }
  const request = {
    name: file.name,
    chip: select("chip").value,
    vdd: select("vdd").value,
    panel: panels.get(select("check-panel").value),
    pins: input("pins").value,
    lane: input("lane").value,
    settle: input("settle").value,
    rate: input("rate").value,
  };
  const bar = typedElement("progress", HTMLProgressElement);
  bar.removeAttribute("value");
  element("phase").textContent = `Opening ${file.name}`;
  element("working").hidden = false;
  const answer = await checkJob.ask(request, file, ({ hasPins, share }) => {
    element("phase").textContent = `${hasPins ? "Checking" : "Finding the pins of"} ${file.name}`;
    bar.value = share;
  });
  element("working").hidden = true;
  if ("error" in answer) return showCheckFailure(answer);

  reportPage = answer.page;
  element("verdict").textContent = answer.verdict;
  element("save-report").hidden = false;
  showMarkup("report", answer.page);
  element("traffic-text").textContent = answer.text;
  element("traffic").hidden = false;
  listImages(file, answer, sample?.texts ?? []);
}

/** @param {Failure} failure */
function showCheckFailure({ error, channels, pins }) {
  element("check-problem").textContent = error;
  element("pin-choice").hidden = !channels?.length;
  for (const pin of PIN_NAMES) {
    const none = pin === "rd" ? new Option("Not recorded", "none") : new Option("Choose a channel", "");
    const options = (channels ?? []).map((channel) => new Option(channel.label, channel.choice));
    select(`choose-${pin}`).replaceChildren(none, ...options);
  }
  button("use-pins").hidden = pins === undefined;
  button("use-pins").value = pins ?? "";
  button("use-pins").textContent = `Check with ${pins}`;
}

/**
 * The control that was used goes away, so the focus moves to the field that it filled.
 * @param {string} pins
 */
function checkWithPins(pins) {
  input("pins").value = pins;
  input("pins").focus();
  checkCapture();
}

function cancelCheck() {
  clearReport();
  element("verdict").textContent = "The check was cancelled.";
  button("check-again").hidden = false;
  button("check-again").focus();
}

/** @param {Sample} builtIn */
async function openSample(builtIn) {
  await openCapture(new File([await unpack(builtIn.data)], builtIn.name), builtIn);
  if (builtIn.texts.length === 0) return;
  element("learn-title").scrollIntoView();
  element("learn-title").focus();
}

/** A panel file may be dropped too, alone or with a capture. */
function acceptDrops() {
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    const files = [...(event.dataTransfer?.files ?? [])];
    const isPanel = (/** @type {File} */ file) => /\.toml$/i.test(file.name);
    const captures = files.filter((file) => !isPanel(file));
    if (captures.length > 0) openCapture(captures[0], null);
    for (const file of files.filter(isPanel)) await openPanelFile(file, PANEL_MENUS);
    if (captures.length > 0) element("check").scrollIntoView();
    if (captures.length > 1) element("page-problem").textContent = `Only ${captures[0].name} was opened; drop one capture at a time.`;
  });
}

/** @param {string[]} parts */
function startChecking(parts) {
  element("largest").textContent = String(LARGEST_CAPTURE_MB);
  for (const part of parts) select("chip").add(new Option(part));
  for (const builtIn of assets.samples) {
    element("samples").append(create("button", { type: "button", onclick: () => openSample(builtIn) }, builtIn.title));
  }
  element("settings").addEventListener("change", ({ target }) => target !== input("check-panel-file") && checkCapture());
  element("pin-choice").addEventListener("submit", (event) => {
    event.preventDefault();
    checkWithPins(PIN_NAMES.map((pin) => `${pin}=${select(`choose-${pin}`).value}`).join(","));
  });
  button("use-pins").addEventListener("click", () => checkWithPins(button("use-pins").value));
  button("cancel").addEventListener("click", cancelCheck);
  button("check-again").addEventListener("click", () => {
    checkCapture();
    button("cancel").focus();
  });
  button("save-report").addEventListener("click", () => download("report.html", reportPage));
}
