import { expect, test } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { faultAt } from "../support/faults.ts";
import { probe } from "../support/films.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { stateOf } from "../trash/edits.ts";
import { TINY } from "../trash/support.ts";

const CLEAR = "--device any --title clear";
const TEAR = faultAt(0, "kill", true, { FAULT_TEARS: "in.mkv" });

/** A disk in memory has no clones, so the film itself is written to. */
async function titledFilm(skip) {
  const box = agentBox();
  if (!mountSmallDisk(box.dir, "8m")) skip();
  const film = await putFilm(box.path("in.mkv"), { ...TINY, more: ["-metadata", "title=Rip"] });
  return { box, film, original: stateOf(film) };
}

test("the next command ends an edit that was killed in a write, and a scan ends such an undo", async ({ skip }) => {
  const { box, film, original } = await titledFilm(skip);
  const command = `convert --in-place in.mkv ${CLEAR}`;
  expect((await box.run(command, TEAR)).signal).toBe("SIGKILL");
  expect(stateOf(film).sha).not.toBe(original.sha);
  expect(await box.succeed(command)).toMatchObject({ status: "done", madeBy: "header-edit" });
  expect((await probe(film)).format.tags.title).toBeUndefined();

  expect((await box.run("undo in.mkv", TEAR)).signal).toBe("SIGKILL");
  const agent = await box.serve("--device any");
  await agent.scanned();
  await until(() => expect([stateOf(film), box.files()]).toEqual([original, ["in.mkv"]]));
});

test.for([
  ["in a write", TEAR],
  ["after its last write", faultAt(1, "kill", true, { FAULT_ON: "editing." })],
])("an agent that is killed %s ends the job with one edit, which can be undone", async ([, fault], { skip }) => {
  const { box, film, original } = await titledFilm(skip);
  const killed = await box.serve(CLEAR, fault);
  await killed.add(film).catch(() => {});
  expect((await killed.ended).signal).toBe("SIGKILL");

  const agent = await box.serve(CLEAR);
  const [job] = await agent.idle();
  expect(job).toMatchObject({ status: "done", undoable: true });
  expect((await agent.api.trash({ query: {} })).items).toMatchObject([{ edit: true, undoable: true }]);
  await agent.act("undo", job.id);
  expect([(await agent.job(job.id)).status, stateOf(film), box.files()]).toEqual(["undone", original, ["in.mkv"]]);
});
