const BAR_WIDTH = 30;

interface Progress {
  update(laid: number, total: number): void;
  /** Leaves the cursor on a clean line, for the result or an error. */
  close(): void;
}

/** A bar that redraws itself on a terminal; anywhere else, at most one plain line for each tenth. */
export function showProgress(stream: { isTTY?: boolean; write(text: string): unknown }): Progress {
  if (stream.isTTY) {
    return {
      update(laid, total) {
        const bar = '█'.repeat(Math.floor((BAR_WIDTH * laid) / total)).padEnd(BAR_WIDTH, '░');
        stream.write(`\r${bar} ${describe(laid, total)}`);
      },
      close: () => stream.write('\r\x1b[K'),
    };
  }

  let shownTenth = 0;
  return {
    update(laid, total) {
      const tenth = Math.floor((10 * laid) / total);
      if (tenth > shownTenth) stream.write(`${describe(laid, total)}\n`);
      shownTenth = tenth;
    },
    close() {},
  };
}

function describe(laid: number, total: number): string {
  const percent = String(Math.floor((100 * laid) / total)).padStart(3);
  return `${percent}%  ${laid.toLocaleString('en')} of ${total.toLocaleString('en')} routes laid`;
}
