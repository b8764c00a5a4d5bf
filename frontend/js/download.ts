// MiniZinc's worker waits for ever on a download that fails. So the page fetches each file, and hands it a copy.
const LONGEST_SILENCE_SECONDS = 30;

/** The address of a copy in memory. Fails if the file is missing, or if it stops coming. */
export async function download(url: string): Promise<string> {
  // In a private window, Chromium breaks off the second of two downloads of one large file.
  return isSecureContext ? await navigator.locks.request(url, () => copy(url)) : copy(url);
}

async function copy(url: string): Promise<string> {
  const giveUp = new AbortController();
  const wait = () => setTimeout(() => giveUp.abort(), LONGEST_SILENCE_SECONDS * 1000);
  let timer = wait();
  try {
    const { ok, status, body, headers } = await fetch(url, { signal: giveUp.signal });
    if (!ok || !body) throw new Error(`${url} gave status ${status}`);
    const watch = new TransformStream({
      transform(chunk, onward) {
        clearTimeout(timer);
        timer = wait();
        onward.enqueue(chunk);
      },
    });
    return URL.createObjectURL(await new Response(body.pipeThrough(watch), { headers }).blob());
  } finally {
    clearTimeout(timer);
  }
}
