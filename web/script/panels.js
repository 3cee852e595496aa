// The panels that can be chosen, and the section that shows text on one.

const PANEL_MENUS = ["check-panel", "show-panel"];
/** The module refuses a larger panel file, so no more of one is read. */
const LARGEST_PANEL_FILE = 1 << 20;
/** The last panel file is kept for a reload, unless it could crowd out what was typed. */
const LARGEST_STORED_PANEL = 100_000;

/** @type {Map<string, PanelFile>} */
const panels = new Map();
const showJob = new Job("show");
/** The panel that was being tried before a reload. A learnt one is offered only a moment later. */
let awaitedPanel = "";

/**
 * Adds a panel to both menus, or replaces one. A section that is using it is updated.
 * @param {string} label
 * @param {PanelFile} file
 */
function offerPanel(label, file) {
  const old = panels.get(label);
  panels.set(label, file);
  for (const menu of PANEL_MENUS.map(select)) {
    if (old === undefined) menu.add(new Option(label, label));
    else if (menu.value === label && String(old.bytes) !== String(file.bytes)) choose(menu, label);
  }
  if (label === awaitedPanel) choose(select("show-panel"), label);
}

/** @param {string} label */
function withdrawPanel(label) {
  panels.delete(label);
  for (const menu of PANEL_MENUS.map(select)) {
    if (menu.value === label) choose(menu, menu.options[0].value);
    [...menu.options].find((option) => option.value === label)?.remove();
  }
}

/**
 * Sets a menu as the user would.
 * @param {HTMLSelectElement} menu
 * @param {string} value
 */
function choose(menu, value) {
  menu.value = value;
  menu.dispatchEvent(new Event("change", { bubbles: true }));
}

/**
 * @param {File} file
 * @param {string[]} menus The menus in which it becomes the choice.
 */
async function openPanelFile(file, menus) {
  const buffer = await file
    .slice(0, LARGEST_PANEL_FILE + 1)
    .arrayBuffer()
    .catch(() => null);
  if (buffer === null) {
    element("page-problem").textContent = `${file.name} cannot be read; choose it again.`;
    return;
  }
  const label = `File ${file.name}`;
  const panel = { name: file.name, bytes: [...new Uint8Array(buffer)] };
  if (file.size < LARGEST_STORED_PANEL) store("panel", { label, panel });
  offerPanel(label, panel);
  for (const menu of menus) choose(select(menu), label);
}

/**
 * @param {string} label
 * @param {string} problemId Where a failure is shown.
 */
async function downloadHeader(label, problemId) {
  const panel = panels.get(label);
  if (panel === undefined) return;
  const answer = await new Job("header").ask({ panel });
  if ("error" in answer) element(problemId).textContent = answer.error;
  else download("lcd.h", answer.header);
}

async function showText() {
  const panel = panels.get(select("show-panel").value);
  if (panel === undefined) return;
  const answer = await showJob.ask({ panel, text: input("text").value });
  element("show-problem").textContent = "error" in answer ? answer.error : "";
  element("shown-figure").hidden = "error" in answer;
  const tags = answer.names?.map((name) => `{${name}}`).join(" ");
  element("panel-names").textContent = tags ? `This panel has ${tags}.` : "";
  if ("error" in answer) return;
  showMarkup("shown-glass", answer.svg);
  element("shown-ram").textContent = answer.ram;
}

/** @param {PanelFile[]} builtIn */
function startPanels(builtIn) {
  const update = () => {
    awaitedPanel = "";
    store("show", { text: input("text").value, panel: select("show-panel").value });
    showText();
  };
  input("text").addEventListener("input", update);
  select("show-panel").addEventListener("change", update);
  onFileChosen("check-panel-file", (file) => openPanelFile(file, ["check-panel"]));
  onFileChosen("show-panel-file", (file) => openPanelFile(file, ["show-panel"]));
  button("save-header").addEventListener("click", () => downloadHeader(select("show-panel").value, "show-problem"));

  const last = stored().get("show");
  const own = stored().get("panel");
  input("text").value = last?.text ?? input("text").value;
  awaitedPanel = last?.panel ?? "";
  for (const file of builtIn) offerPanel(file.name, file);
  if (own) offerPanel(own.label, own.panel);
  showText();
}
