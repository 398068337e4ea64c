// The form holds the settings. The frame loop reads them, so that no event handler touches the GPU.
import type { EngineName } from 'weft-stm/gpu';
import { element, setText } from './dom.js';
import type { Mode } from './simulation.js';

interface Settings extends Mode {
  /** From 0 to 1. */
  readonly contention: number;
  readonly paused: boolean;
}

const transactions = element<HTMLInputElement>('#transactions');
const contention = element<HTMLInputElement>('#contention');
const chosenEngine = (): HTMLInputElement => element('[name=engine]:checked');
let paused = matchMedia('(prefers-reduced-motion: reduce)').matches;

export function settings(): Settings {
  return {
    engine: chosenEngine().value as EngineName,
    transactions: transactions.checked,
    contention: contention.valueAsNumber / 100,
    paused,
  };
}

export function connectControls(): void {
  element('#controls').addEventListener('input', describeSettings);
  element('#pause').addEventListener('click', () => {
    paused = !paused;
    describeSettings();
  });
  describeSettings();
}

export function disableControls(): void {
  element<HTMLFieldSetElement>('#controls').disabled = true;
  element('#pause').hidden = true;
}

function describeSettings(): void {
  element<HTMLFieldSetElement>('#engines').disabled = !transactions.checked;
  setText('#transactions-note', transactions.dataset[transactions.checked ? 'on' : 'off'] ?? '');
  setText('#engine-note', chosenEngine().dataset.note ?? '');
  setText('#contention-value', `${contention.value}%`);
  setText('#pause', paused ? 'Play' : 'Pause');
}
