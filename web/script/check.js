// The section that checks a capture.

/** The worker holds the whole file in memory. */
const LARGEST_CAPTURE_MB = 500;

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
async function openCapture(file, builtIn) {
  // A sample brings its own settings. Its panel would misread the user's capture.
  if (builtIn) typedElement("settings", HTMLFormElement).reset();
  if (builtIn || select("check-panel").value === sample?.panel) select("check-panel").value = builtIn?.panel ?? "";
  forgetChosenPins();
  capture = file;
  sample = builtIn;
  const checked = checkCapture();
  element("outcome").scrollIntoView({ block: "nearest" });
  await checked;
  (document.querySelector("#report header") ?? element("outcome")).scrollIntoView({ block: "nearest" });
}

/**
 * Opens a capture, panel files, or both.
 * @param {File[]} files
 */
async function openFiles(files) {
  const isPanel = (/** @type {File} */ file) => /\.toml$/i.test(file.name);
  const captures = files.filter((file) => !isPanel(file));
  if (captures.length > 0) openCapture(captures[0], null);
  element("page-problem").textContent =
    captures.length > 1 ? `Only ${captures[0].name} was opened; drop one capture at a time.` : "";
  for (const file of files.filter(isPanel)) await openPanelFile(file, PANEL_MENUS);
}

function clearReport() {
  checkJob.cancel();
  offerChannels([], false);
  for (const id of ["working", "check-again", "save-report", "traffic"]) element(id).hidden = true;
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
  if (document.activeElement === button("cancel")) element("outcome").focus();
  element("working").hidden = true;
  if ("error" in answer) {
    element("check-problem").textContent = answer.error;
    offerChannels(answer.channels ?? [], true, answer.pins);
    return;
  }
  reportPage = answer.page;
  element("verdict").textContent = answer.verdict;
  element("save-report").hidden = false;
  offerChannels(answer.channels, answer.doubtsPins);
  showMarkup("report", answer.page);
  element("traffic-text").textContent = answer.text;
  element("traffic").hidden = false;
  listImages(file.name, answer, sample);
}

function cancelCheck() {
  clearReport();
  element("verdict").textContent = "The check was cancelled.";
  button("check-again").hidden = false;
  button("check-again").focus();
}

/** @param {Sample} builtIn */
async function openSample(builtIn) {
  element("page-problem").textContent = "";
  await openCapture(new File([await unpack(builtIn.data)], builtIn.name), builtIn);
  if (builtIn.shown === undefined) return;
  element("learn-title").scrollIntoView();
  element("learn-title").focus();
}

function acceptDrops() {
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    openFiles([...(event.dataTransfer?.files ?? [])]);
  });
}

/** @param {string[]} parts */
function startChecking(parts) {
  element("largest").textContent = String(LARGEST_CAPTURE_MB);
  for (const part of parts) select("chip").add(new Option(part));
  for (const builtIn of assets.samples) {
    element("samples").append(create("button", { type: "button", onclick: () => openSample(builtIn) }, builtIn.title));
  }
  element("settings").addEventListener(
    "change",
    ({ target }) => target !== input("check-panel-file") && checkCapture(),
  );
  startPinChoice(checkCapture);
  button("cancel").addEventListener("click", cancelCheck);
  button("check-again").addEventListener("click", () => {
    checkCapture();
    button("cancel").focus();
  });
  button("save-report").addEventListener("click", () => download("report.html", reportPage));
}
