import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::Byte', '2.04');
