import type { Session, Task } from "../session.ts";
import { fail, succeed } from "../settle.ts";
import type { Planned } from "./plan.ts";

/** Changes -> the tasks that are now in the library. */
export async function* apply(
  session: Session,
  input: AsyncIterable<Planned[]>,
): AsyncGenerator<Task[]> {
  for await (const changes of input) {
    const landed: Task[] = [];
    try {
      await session.writer.apply(changes, ({ task }, failure) => {
        if (failure) return fail(session, task, failure.reason);
        succeed(session, task);
        landed.push(task);
      });
    } finally {
      // What has landed is announced even when the import is stopping.
      yield landed;
    }
  }
}
