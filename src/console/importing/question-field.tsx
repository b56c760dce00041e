import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { Option } from "../ui/option.tsx";
import type { Question } from "./upload.ts";

interface Props {
  question: Question;
  values: readonly string[];
  onAnswer(values: readonly string[]): void;
}

/** What to call the values of the parameters that have only a few. */
export const READING_CHOICES: Record<string, Record<string, string>> = {
  delimiter: { ",": "Comma", ";": "Semicolon", tab: "Tab", "|": "Bar" },
  quote: { '"': "Double", "'": "Single", none: "None" },
  decimal: { ".": "Decimal point", ",": "Decimal comma" },
  dateOrder: { dmy: "Day first", mdy: "Month first", ymd: "Year first" },
};

/** More choices than this go into a drop-down list. */
const MOST_RADIOS = 4;

export function QuestionField({ question, values, onAnswer }: Props): VNode {
  const { parameter, text, choices, assumed, required } = question;
  const name = useId();
  const chosen = values[0] ?? (required ? undefined : assumed);

  if (choices.length === 1 && !required) {
    const [{ value }] = choices;
    const others = values.filter((each) => each !== value);
    return (
      <Option checked={values.includes(value)} onChange={(yes) => onAnswer(yes ? [...others, value] : others)}>
        {text}
      </Option>
    );
  }
  if (choices.length > MOST_RADIOS) {
    return (
      <label class="labelled">
        {text}
        <select
          required={required}
          value={chosen ?? ""}
          onChange={({ currentTarget }) => onAnswer([currentTarget.value])}
        >
          {chosen === undefined && <option value="">Choose…</option>}
          {choices.map(({ value, label }) => (
            <option value={value}>{label ?? value}</option>
          ))}
        </select>
      </label>
    );
  }
  return (
    <fieldset class="choices">
      <legend>{text}</legend>
      {choices.map(({ value, label }) => (
        <label key={value} class="option">
          <input
            type="radio"
            name={name}
            required={required}
            checked={value === chosen}
            onChange={() => onAnswer([value])}
          />
          {describeChoice(parameter, value, label)}
        </label>
      ))}
    </fieldset>
  );
}

/** `2024-02-01 (month first)`: what the cell would become, and why. */
function describeChoice(parameter: string, value: string, label: string | undefined): string {
  const name = READING_CHOICES[parameter]?.[value];
  return label && name ? `${label} (${name.toLowerCase()})` : (label ?? name ?? value);
}
