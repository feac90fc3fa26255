import type { Session, Task } from "../session.ts";
import { skip, withPlugins } from "../settle.ts";

/** Tasks -> the same, after the stages that plugins have added. */
export async function* pluginStages(
  session: Session,
  input: AsyncIterable<Task>,
): AsyncGenerator<Task> {
  for await (const task of input) {
    for (const stage of session.pluginStages) await withPlugins(session, task, () => stage(task));
    if (task.items.length > 0) yield task;
    else skip(session, task, "a plugin has left no tracks in it");
  }
}
