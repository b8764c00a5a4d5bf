// Folders and zip archives, coming from the user's disk and going to it.
import { strToU8, unzipSync, zipSync } from "fflate";

import type { SourceFile } from "./compiler.ts";

interface Entry {
  path: string;
  blob: Blob;
}

const MOST_ENTRIES = 5000;
const LARGEST_ARCHIVE_MB = 256;

const isHidden = (path: string): boolean => /(^|\/)(\.|__MACOSX\/)/.test(path);

async function walk(entry: FileSystemEntry, found: Entry[]): Promise<void> {
  if (isHidden(entry.name) || found.length > MOST_ENTRIES) return;
  if (entry.isFile) {
    const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return void found.push({ path: entry.fullPath.slice(1), blob });
  }
  // A reader gives its folder a part at a time.
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let part = await next(); part.length > 0; part = await next()) {
    for (const child of part) await walk(child, found);
  }
}

async function unpack({ path, blob }: Entry): Promise<Entry[]> {
  let room = LARGEST_ARCHIVE_MB << 20;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if ((room -= originalSize) < 0) throw new Error(`it holds over ${LARGEST_ARCHIVE_MB} MB`);
    return !name.endsWith("/");
  };
  try {
    const files = Object.entries(unzipSync(new Uint8Array(await blob.arrayBuffer()), { filter }));
    return files.map(([name, bytes]) => ({ path: name.replaceAll("\\", "/"), blob: new Blob([bytes.slice()]) }));
  } catch (cause) {
    throw new Error(`${path} cannot be unpacked: ${(cause as Error).message}`);
  }
}

/** The files that were chosen or dropped, and the name of the folder or archive that they came in. */
export async function gather(chosen: FileList | DataTransfer): Promise<{ folder?: string; entries: Entry[] }> {
  const [files, items] = chosen instanceof DataTransfer ? [chosen.files, [...chosen.items]] : [chosen, []];
  const dropped = items.flatMap((item) => item.webkitGetAsEntry() ?? []);
  let entries: Entry[] = [...files].map((blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));
  if (dropped.some((entry) => entry.isDirectory)) {
    entries = [];
    for (const entry of dropped) await walk(entry, entries);
  }
  const [first] = entries;
  const archive = entries.length === 1 ? first?.path.match(/^([^/]+)\.zip$/i)?.[1] : undefined;
  if (first && archive) entries = await unpack(first);
  if (!archive && !entries.some(({ path }) => path.includes("/"))) return { entries };

  if (entries.length > MOST_ENTRIES) throw new Error(`That folder has over ${MOST_ENTRIES} files.`);
  entries = entries.filter(({ path }) => !isHidden(path));
  entries.sort((a, b) => a.path.localeCompare(b.path, "en", { numeric: true }));
  const top = entries[0]?.path.split("/")[0];
  if (!entries.every(({ path }) => path.startsWith(`${top}/`))) return { folder: archive ?? "Project", entries };
  return { folder: archive ?? top, entries: entries.map(({ path, blob }) => ({ path: path.replace(/^.*?\//, ""), blob })) };
}

export function zip(files: SourceFile[]): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ name, text }) => [name, strToU8(text)])));
}
