import { requestDevice, WeftError } from 'weft-stm/gpu';
import { InputError } from '../input-error.js';

/** With no adapter, the user is told `consequence`, and then the remedy. */
export async function deviceOrExplain(consequence: string): Promise<GPUDevice> {
  try {
    return await requestDevice();
  } catch (error) {
    if (!(error instanceof WeftError && error.code === 'NO_ADAPTER')) throw error;
    throw new InputError(`${consequence} ${error.message}`);
  }
}
