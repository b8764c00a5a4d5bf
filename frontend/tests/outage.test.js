// The page while its server hangs, dies, or is used by others.
import assert from "node:assert/strict";
import { after, test } from "node:test";

import { backend, downloaded, launch, predicted, press, shown, visit, withoutCompiler } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const browser = await launch();
after(() => browser.close());

/**
 * Starts a server of the test's own, and on it a run that only Stop will end.
 * @param {string} name
 * @param {(page: Page, server: Awaited<ReturnType<typeof backend>>) => Promise<void>} use
 */
function duringRun(name, use) {
  test(name, async (context) => {
    const server = await backend();
    context.after(server.close);
    const script = async (/** @type {Page} */ page) => {
      await page.getByLabel("Examples").selectOption("Golomb ruler (hard)");
      await page.getByRole("slider", { name: "Cores" }).fill("1");
      await page.getByRole("slider", { name: "Time limit" }).press("End");
      await predicted(page);
      await press(page, "Run");
      await shown(page, ".output", "length");
      await use(page, server);
    };
    await visit(browser, server.url, script, withoutCompiler);
  });
}

duringRun("a hung server is noticed, and the run goes on once it wakes", async (page, server) => {
  server.signal("SIGSTOP");
  await shown(page, ".verdict", "Reconnecting");
  await shown(page, ".alerts .note", "does not answer");
  server.signal("SIGCONT");
  await shown(page, ".verdict", "Running");
  await page.getByText("does not answer").waitFor({ state: "hidden" });
});

duringRun("the result on show stays when the server has gone", async (page, server) => {
  await press(page, "Stop");
  await shown(page, ".verdict", "Solution found");
  const output = await shown(page, ".output");
  await press(page, "Runs", "tab");
  await shown(page, ".runs tr", "Solution found");
  await server.close();

  await page.locator(".runs .link").click();
  await shown(page, ".toast", /server/);
  await press(page, "Result", "tab");
  assert.equal(await shown(page, ".output"), output);
});

duringRun("a shown run is saved and replayed with no server", async (page, server) => {
  await press(page, "Stop");
  await shown(page, ".actions", "Save");
  await server.close();
  const { events, solution } = JSON.parse(String(await downloaded(page, "Save")));
  assert.ok(solution && events.at(-1).outcome === "satisfied");
  await press(page, "Replay");
  await shown(page, ".verdict", "Replaying");
});

duringRun("a run that the server has forgotten stays on show", async (page, server) => {
  await page.route(/runs\//, (route) => route.fulfill({ status: 404, json: { error: "there is no such run" } }));
  server.signal("SIGKILL");
  await shown(page, ".toast", "no such run");
  await shown(page, ".verdict", "Unfinished");
  await shown(page, ".output", "length");
});

duringRun("the list of runs and a comparison follow what others do", async (page, server) => {
  await press(page, "Runs", "tab");
  await page.getByLabel("Compare golomb.mzn").click();
  await shown(page, ".comparison tr", "Running");
  const runs = `${server.url}api/v1/runs`;
  const [{ id }] = await (await fetch(runs)).json();
  await fetch(`${runs}/${id}/stop`, { method: "POST" });
  await shown(page, ".comparison tr", "Solution found");

  await fetch(`${runs}/${id}`, { method: "DELETE" });
  await shown(page, ".runs", "No runs yet");
  await page.locator(".comparison").waitFor({ state: "detached" });
});
