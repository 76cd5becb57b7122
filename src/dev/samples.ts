/** Creation code for `602a5f5260205ff3`, which answers every call with 42. */
export const ANSWER_CONTRACT = "0x67602a5f5260205ff35f5260086018f3";

/** The sample organization's configs, by the name of their challenge. */
export const sampleConfigs = (apiUrl: string) => ({
  run: `organization: 0
title: Run 100 km in March
validator: http
options:
  url: ${apiUrl}/runners/{{claimer}}
  headers: { x-api-key: "{{secrets.API_KEY}}" }
  expect:
    - { path: data.km, gte: 100 }
`,
  deploy: `organization: 0
title: Deploy a tiny, pure contract
validator: bytecode
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  deployedByClaimer: true
  expect:
    - { path: size, lte: 32 }
    - { path: pure, equals: true }
`,
  golf: `organization: 0
title: Return 42 for the least gas
validator: execute
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  deployedByClaimer: true
  cases:
    - { data: "0x", returns: "0x${"2a".padStart(64, "0")}" }
`,
});
