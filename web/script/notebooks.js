// What the user has typed, as the browser stores it.
//
// A notebook holds the images of one bus in one capture. Each typed line has a key of its own in the
// storage, so two tabs never overwrite each other's lines.

const NOTEBOOK_PREFIX = "notebook/";

const isTyped = (/** @type {Line} */ line) => line.text.trim() !== "";
const linesPrefix = (/** @type {Notebook} */ notebook) => `line/${notebook.key}/`;

/** @returns {Notebook[]} */
function storedNotebooks() {
  const entries = [...stored()].filter(([key]) => key.startsWith(NOTEBOOK_PREFIX));
  return entries.map(([, notebook]) => notebook).filter((notebook) => Array.isArray(notebook?.images));
}

/** @param {Notebook} notebook */
function saveNotebook(notebook) {
  store(NOTEBOOK_PREFIX + notebook.key, { ...notebook, edited: new Date().toLocaleString() });
}

/**
 * @param {Notebook} notebook
 * @param {Line} line
 */
function saveLine(notebook, line) {
  store(linesPrefix(notebook) + line.hex, line);
}

/** @param {Notebook} notebook */
function forgetNotebook(notebook) {
  const keys = [...stored().keys()].filter((key) => key.startsWith(linesPrefix(notebook)));
  for (const key of [...keys, NOTEBOOK_PREFIX + notebook.key]) store(key, undefined);
}

/**
 * Returns a line for each image. Changing the settle time can remove an image that has typed text.
 * Such lines are kept, at the end of the list.
 * @param {Notebook} notebook
 * @returns {Line[]}
 */
function linesOf(notebook) {
  const entries = [...stored()].filter(([key]) => key.startsWith(linesPrefix(notebook)));
  /** @type {Map<string, Line>} */
  const saved = new Map(entries.map(([, line]) => [line.hex, line]));
  const lines = notebook.images.map(({ hex, note, suggestion }) => ({
    hex,
    note,
    text: saved.get(hex)?.text ?? suggestion ?? "",
  }));
  for (const image of notebook.images) saved.delete(image.hex);
  const unlisted = [...saved.values()].filter(isTyped);
  return [
    ...lines,
    ...unlisted.map((line) => ({ ...line, note: line.note.replace(/(, no longer listed)?$/, ", no longer listed") })),
  ];
}
