import { breathe } from "../system/parallel.ts";

/**
 * Runs `source` ahead of its reader, by at most `capacity` values. Each value given is all that
 * has gathered since the last, so a slow reader gets larger batches.
 */
export async function* batches<T>(
  source: AsyncIterable<T>,
  capacity: number,
  patienceMs = 0,
): AsyncGenerator<T[]> {
  const state = {
    waiting: [] as T[],
    isOver: false,
    isAbandoned: false,
    wake: (): void => undefined,
  };
  // Only one side ever waits: the writer while the queue is full, the reader while it is empty.
  const change = (): Promise<void> => new Promise((resolve) => (state.wake = resolve));

  const filling = (async (): Promise<void> => {
    try {
      for await (const value of source) {
        state.waiting.push(value);
        state.wake();
        while (state.waiting.length >= capacity && !state.isAbandoned) await change();
        if (state.isAbandoned) break;
      }
    } finally {
      state.isOver = true;
      state.wake();
    }
  })();
  // A fault upstream is thrown below, once what came before it has been dealt with.
  filling.catch(() => undefined);

  try {
    while (state.waiting.length > 0 || !state.isOver) {
      if (state.waiting.length === 0) await change();
      // While the writer is busily adding, a little patience makes for fewer and larger batches.
      for (
        let seen = 0, until = Date.now() + patienceMs;
        state.waiting.length > seen && Date.now() < until;
      ) {
        seen = state.waiting.length;
        for (let turn = 0; turn < 3; turn++) await breathe();
      }
      const batch = state.waiting.splice(0);
      state.wake();
      if (batch.length > 0) yield batch;
    }
    await filling;
  } finally {
    state.isAbandoned = true;
    state.wake();
  }
}

/** Runs `source` ahead of its reader, by a bounded number of values. */
export async function* ahead<T>(source: AsyncIterable<T>, capacity: number): AsyncGenerator<T> {
  for await (const batch of batches(source, capacity)) yield* batch;
}
