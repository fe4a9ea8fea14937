import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::Symbol', '2.02');
