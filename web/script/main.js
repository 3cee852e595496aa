// Starts the page. assemble.py joins the scripts into one, with this file last.

async function start() {
  // A file may come before the module is ready. Its check then waits for the module.
  onFileChosen("capture", (file) => openFiles([file]));
  acceptDrops();
  const catalogue = await new Job("catalogue").ask({});
  if ("error" in catalogue) throw new Error(catalogue.error);
  startChecking(catalogue.parts);
  startPanels(catalogue.panels);
  startLearning();
}

start().catch((cause) => {
  element("page-problem").textContent =
    `This browser cannot run the page (${cause}). Use a newer one, or the command ht162x.`;
});
