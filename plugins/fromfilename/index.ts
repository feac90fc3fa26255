import type { Plugin } from "chard";

export default {
  name: "fromfilename",
  setup(host) {
    host.on("import_task_start", async ({ task }) => {
      if (!task.isAutotagged) return;
      const { withGuesses } = await import("./fill.ts");
      task.items = withGuesses(task.items);
    });
  },
} satisfies Plugin;
