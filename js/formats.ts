/** Every format that can be read. The order is that of `qz_format` in the C core. */
export const formats = Object.freeze([
  'aztec',
  'codabar',
  'code_39',
  'code_93',
  'code_128',
  'data_matrix',
  'databar',
  'databar_expanded',
  'databar_limited',
  'ean_8',
  'ean_13',
  'itf',
  'maxi_code',
  'micro_pdf417',
  'micro_qr_code',
  'pdf417',
  'qr_code',
  'rm_qr_code',
  'upc_a',
  'upc_e',
] as const);

export type Format = (typeof formats)[number];
