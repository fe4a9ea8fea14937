import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::CN', '2.03');
