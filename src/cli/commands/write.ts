import type { CoreChange, Failure } from "../../changes/plan.ts";
import { breathe } from "../../system/parallel.ts";
import { COMMON, declare, matching } from "../declare.ts";

export const write = declare({
  name: "write",
  describe: "write the library's fields to the files' tags",
  usage: "[QUERY]",
  options: {
    force: { short: "f", describe: "write the tags even where they agree with the library" },
    pretend: COMMON.pretend,
  },
  async run(app, { args, options: { force = false, pretend } }) {
    const { terminal, extraTags } = app;
    const [desk, { planWriting }] = await Promise.all([
      app.changes(),
      import("../../changes/write-back.ts"),
    ]);
    await desk.unlessPretending(pretend, async () => {
      const tracks = matching(app, args, false).filter((model) => model.entity === "item");
      const plan = { changes: [] as CoreChange[], failed: [] as Failure[], warnings: [] };
      const progress = terminal.progress("Comparing");
      try {
        for (const [at, track] of tracks.entries()) {
          const result = planWriting(desk.writer.ledger.rows, track, extraTags, force);
          if (result && "steps" in result) plan.changes.push(result);
          else if (result) plan.failed.push(result);
          progress.update(at + 1, tracks.length);
          if (at % 32 === 0) await breathe();
          terminal.signal.throwIfAborted();
        }
      } finally {
        progress.stop();
      }
      await desk.submit(() => plan, { pretend, isSummed: true });
    });
  },
});
