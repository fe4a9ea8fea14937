import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::EBCDIC', '2.02');
