import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { createMetrics } from "#src/monitor/metrics.js";

const { rules } = parse(readFileSync("config/alerts.yaml", "utf8")).groups[0];
const manual = readFileSync("docs/operating.md", "utf8");
const metrics = createMetrics()
  .registry.getMetricsAsArray()
  .filter(({ name }) => name.startsWith("oracle_"));

test.each(rules)("$alert names only metrics and labels that exist, and the manual says what to do", (rule) => {
  const named = rule.expr.match(/\boracle_\w+/g) ?? [];
  expect(metrics.map(({ name }) => name)).toEqual(expect.arrayContaining(named));

  const labels = metrics.filter(({ name }) => named.includes(name)).flatMap(({ labelNames }) => labelNames);
  const used = `${rule.expr} ${rule.annotations.summary}`.match(/\w+(?==~?")|(?<=\$labels\.)\w+/g) ?? [];
  expect(["job", ...labels]).toEqual(expect.arrayContaining(used));
  expect(manual).toContain(`\`${rule.alert}\``);
});

test("the manual lists every metric, and no other", () => {
  expect(new Set(manual.match(/\boracle_\w+/g))).toEqual(new Set(metrics.map(({ name }) => name)));
});

test("counts from zero what an alert must see the first of", async () => {
  const text = await createMetrics().registry.metrics();
  for (const event of ["reverted", "displaced"])
    expect(text).toContain(`oracle_transactions_total{event="${event}"} 0`);
});
