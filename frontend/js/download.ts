// MiniZinc's worker waits for ever on a download that fails. So the page fetches each file first, into the cache.
const LONGEST_SILENCE_SECONDS = 30;

/** Fails if the file is missing, or if it stops coming. */
export async function download(url: string): Promise<void> {
  const giveUp = new AbortController();
  const wait = () => setTimeout(() => giveUp.abort(), LONGEST_SILENCE_SECONDS * 1000);
  let timer = wait();
  try {
    const { ok, status, body } = await fetch(url, { signal: giveUp.signal });
    if (!ok || !body) throw new Error(`${url} gave status ${status}`);
    const reader = body.getReader();
    while (!(await reader.read()).done) {
      clearTimeout(timer);
      timer = wait();
    }
  } finally {
    clearTimeout(timer);
  }
}
