import { Code, ConnectError } from "@connectrpc/connect";

export interface StopOptions {
  /** Ends the call with `Code.Canceled`. */
  signal?: AbortSignal;
  /** Ends the call with `Code.DeadlineExceeded`. It covers waiting for a turn and reconnecting. */
  timeoutMs?: number;
}

/** What ends a call early. The daemon stops its work, and nothing is sent again. */
export type Stop = AbortSignal | StopOptions;

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** One signal for all that can end a call, whose reason is the error to fail with. */
export class Scope {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;

  constructor(stop: Stop = {}, owner?: AbortSignal) {
    const { signal, timeoutMs }: StopOptions = "aborted" in stop ? { signal: stop } : stop;
    if (timeoutMs !== undefined && (typeof timeoutMs !== "number" || Number.isNaN(timeoutMs))) {
      throw new RangeError("timeoutMs must be a number of milliseconds");
    }
    this.#follow(signal);
    this.#follow(owner);
    if (timeoutMs !== undefined && timeoutMs <= LONGEST_TIMER_MS) {
      this.#expireIn(timeoutMs);
    }
  }

  /** Lets go of the timer, the listeners, and any stream that is still open. */
  end(): void {
    this.#controller.abort();
  }

  #follow(source: AbortSignal | undefined): void {
    if (!source || this.signal.aborted) {
      return;
    }
    const cancel = (): void => this.#controller.abort(ConnectError.from(source.reason, Code.Canceled));
    if (source.aborted) {
      cancel();
      return;
    }
    source.addEventListener("abort", cancel);
    this.signal.addEventListener("abort", () => source.removeEventListener("abort", cancel));
  }

  #expireIn(ms: number): void {
    const expire = (): void =>
      this.#controller.abort(new ConnectError(`no answer came within ${ms} ms`, Code.DeadlineExceeded));
    if (ms <= 0) {
      expire();
    } else if (!this.signal.aborted) {
      const timer = setTimeout(expire, ms);
      this.signal.addEventListener("abort", () => clearTimeout(timer));
    }
  }
}

/** Runs the work in a scope, and fails as soon as that is stopped, whatever the work is waiting for. */
export async function within<T>(
  stop: Stop | undefined,
  owner: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const scope = new Scope(stop, owner);
  try {
    scope.signal.throwIfAborted();
    return await new Promise<T>((resolve, reject) => {
      scope.signal.addEventListener("abort", () => reject(scope.signal.reason));
      work(scope.signal).then(resolve, reject);
    });
  } finally {
    scope.end();
  }
}

/** Fails as soon as the signal is aborted. */
export async function sleep(ms: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await within(undefined, signal, () => new Promise((resolve) => (timer = setTimeout(resolve, ms))));
  } finally {
    clearTimeout(timer);
  }
}
