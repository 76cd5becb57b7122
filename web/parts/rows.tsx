import { Button, Group, Table, VisuallyHidden } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Page } from "validator-oracle/client";
import { Loaded } from "./states.js";

/** A column without a label holds a row's buttons. Only a `wide` one wraps. */
export interface Column<Row> {
  label: string;
  cell: (row: Row) => ReactNode;
  wide?: boolean;
}

/** A table. At phone width its rows become cards, unless it is `narrow` enough as it is. */
export function Rows<Row>({
  rows,
  columns,
  keyOf,
  narrow,
}: {
  rows: Row[];
  columns: Column<Row>[];
  keyOf: (row: Row) => string;
  narrow?: boolean;
}) {
  return (
    <Table className={narrow ? "rows" : "rows stacks"}>
      <Table.Thead>
        <Table.Tr>
          {columns.map(({ label }) => (
            <Table.Th key={label}>{label || <VisuallyHidden>Actions</VisuallyHidden>}</Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map((row) => (
          <Table.Tr key={keyOf(row)}>
            {columns.map(({ label, cell, wide }) => (
              <Table.Td key={label} data-label={label} className={wide ? "wide" : undefined}>
                {cell(row)}
              </Table.Td>
            ))}
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

interface PagedProps<Part> {
  /** The query's key. When it changes, the list starts again at its first page. */
  name: unknown[];
  load: (cursor: string | undefined) => Promise<Part>;
  refreshMs?: number;
  empty: ReactNode;
  children: (page: Part) => ReactNode;
}

export function Paged<Part extends Page<unknown>>(props: PagedProps<Part>) {
  return <Pages key={JSON.stringify(props.name)} {...props} />;
}

function Pages<Part extends Page<unknown>>({ name, load, refreshMs, empty, children }: PagedProps<Part>) {
  const [cursors, setCursors] = useState<string[]>([]);
  const cursor = cursors.at(-1);
  const query = useQuery({ queryKey: [...name, cursor], queryFn: () => load(cursor), refetchInterval: refreshMs });
  const next = query.data?.next;
  return (
    <>
      <Loaded query={query}>{(page) => (page.items.length > 0 || next || cursor ? children(page) : empty)}</Loaded>
      {(next || cursor) && (
        <Group justify="flex-end" gap="xs">
          <Button size="xs" variant="default" disabled={!cursor} onClick={() => setCursors(cursors.slice(0, -1))}>
            Previous
          </Button>
          <Button size="xs" variant="default" disabled={!next} onClick={() => next && setCursors([...cursors, next])}>
            Next
          </Button>
        </Group>
      )}
    </>
  );
}
