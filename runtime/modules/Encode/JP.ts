import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::JP', '2.05');
