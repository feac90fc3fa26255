import type { Session, Task } from "../session.ts";

/** Tells plugins of a task that is in the library, with its rows as they are now. */
export async function announce({ events, library }: Session, task: Task): Promise<void> {
  if (events.wants("import_task_files")) {
    task.items = task.items.flatMap(({ id }) => library.item(id) ?? []);
    task.album &&= library.album(task.album.id);
    await events.emit("import_task_files", { task });
  }
  const album =
    task.album && events.wants("album_imported") ? library.album(task.album.id) : undefined;
  if (album) await events.emit("album_imported", { album });
  const [first] = task.items;
  const item =
    first && !task.isAlbum && events.wants("item_imported") ? library.item(first.id) : undefined;
  if (item) await events.emit("item_imported", { item });
}
