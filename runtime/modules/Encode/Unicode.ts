import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::Unicode', '2.20');
