import { NativeSelect, TextInput } from "@mantine/core";
import { useState } from "react";
import { encodeInput } from "../../src/configs/input.js";
import { messageOf } from "../../src/errors.js";

type Declaration = { name: string; type: string };

function hintOf(type: string): string | undefined {
  if (/[\])]$/.test(type)) return `A list in JSON (${type})`;
  if (type === "string") return undefined;
  if (type === "address") return "An address: 0x and 40 hex digits";
  return type.startsWith("bytes") ? `Hex digits after 0x (${type})` : `A whole number (${type})`;
}

function flawOf(declaration: Declaration, value: string | undefined): string | undefined {
  try {
    encodeInput([declaration], { [declaration.name]: value });
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** The form for a config's `input`. `check` shows what is wrong at each field, and says whether all is well. */
export function useInputFields(declarations: Declaration[]) {
  const [typed, setTyped] = useState(new Map<string, string>());
  const [checked, setChecked] = useState(false);
  const values = Object.fromEntries(
    declarations.map(({ name, type }) => [name, typed.get(name) ?? (type === "bool" ? "false" : "")]),
  );

  const fields = declarations.map((declaration) => {
    const { name, type } = declaration;
    const field = {
      label: name,
      value: values[name],
      error: checked && flawOf(declaration, values[name]),
      onChange: ({ target }: { target: { value: string } }) => setTyped(new Map(typed).set(name, target.value)),
    };
    if (type === "bool") return <NativeSelect key={name} {...field} data={["false", "true"]} />;
    return (
      <TextInput
        key={name}
        {...field}
        description={hintOf(type)}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
      />
    );
  });

  function check(): boolean {
    setChecked(true);
    return declarations.every((declaration) => !flawOf(declaration, values[declaration.name]));
  }
  return { fields, values, check };
}
