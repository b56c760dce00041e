import type { VNode } from "preact";
import { findIndex, type Index, typeName } from "../api/catalog.ts";
import { countOf, formatBytes } from "../ui/format.ts";
import { Notice } from "../ui/notice.tsx";
import { Option } from "../ui/option.tsx";
import { RemoveButton } from "../ui/remove-button.tsx";
import { PreviewTable } from "./preview-table.tsx";
import { QuestionField, READING_CHOICES } from "./question-field.tsx";
import { CONTROL_NAMES, describeRepeats, Remarks, remarkOf, withControls } from "./remarks.tsx";
import type { Remark } from "./upload.ts";
import { type Job, retargeted, usePreview } from "./use-imports.ts";

interface Props {
  job: Job;
  indexes: readonly Index[];
  /** The id of the list of index names. */
  namesId: string;
  /** False when an earlier file goes into the same index, and would be lost. */
  mayReplace: boolean;
  mayManage: boolean;
  onChange(changes: Partial<Job>): void;
  onRemove(): void;
}

type Parameter = keyof typeof CONTROL_NAMES;

/** These have a drop-down list of the file's columns, whether or not they are asked. */
const COLUMN_PARAMETERS = ["idField", "groupBy"];

/** One file of the dialog: where it goes, what it leaves open, and what will become of its first rows. */
export function FileForm(props: Props): VNode {
  const { job, indexes, namesId, mayReplace, mayManage, onChange, onRemove } = props;
  const { file, answers, asked, preview, failure, share } = job;
  usePreview(job, indexes, onChange);

  const existing = findIndex(indexes, job.index.trim());
  const hasDocuments = existing !== undefined && existing.documentCount > 0;
  const kept = answers.retype ? [] : (existing?.fields ?? []);
  const questions = asked.filter(({ parameter }) => !COLUMN_PARAMETERS.includes(parameter));
  const ask = (parameter: string): Job["asked"][number] | undefined => asked.find((q) => q.parameter === parameter);
  const isUnasked = ({ parameters }: Remark): boolean => !questions.some((q) => parameters.includes(q.parameter));
  const fault = failure && remarkOf(failure);

  const answer = (parameter: string, values: readonly string[]): void =>
    onChange({ answers: { ...answers, [parameter]: values.length > 0 ? values : undefined }, failure: undefined });
  const flag = (parameter: Parameter): VNode => (
    <Option checked={Boolean(answers[parameter])} onChange={(on) => answer(parameter, on ? ["true"] : [])}>
      {CONTROL_NAMES[parameter]}
    </Option>
  );
  const pick = (parameter: Parameter, unset: string, choices: readonly (readonly [string, string])[]): VNode => (
    <label class="labelled">
      {CONTROL_NAMES[parameter]}
      <select
        value={answers[parameter]?.[0] ?? ""}
        onChange={({ currentTarget: { value } }) => answer(parameter, value ? [value] : [])}
      >
        <option value="">{unset}</option>
        {choices.map(([value, label]) => (
          <option value={value}>{label}</option>
        ))}
      </select>
    </label>
  );
  const type = (parameter: Parameter, placeholder: string): VNode => (
    <label class="labelled">
      {CONTROL_NAMES[parameter]}
      <input
        type="text"
        placeholder={placeholder}
        defaultValue={answers[parameter]?.[0] ?? ""}
        onChange={({ currentTarget }) => answer(parameter, [currentTarget.value.trim()].filter(Boolean))}
      />
    </label>
  );

  const idChoices = (ask("idField")?.choices ?? []).map(({ value }) => [value, value] as const);
  const usualId =
    answers.idField || !preview ? "Automatic" : `Automatic: ${preview.generatedIds ? "new ids" : preview.idField}`;
  const retypings = (preview?.fields ?? []).flatMap((field) => {
    const old = kept.find(({ name }) => name === field.name);
    if (!old || old.type === field.type) return [];
    const text = `“${field.name}” is ${typeName(field)} in this file, but stays ${typeName(old)} in ${existing?.name}.`;
    return answers.replace && mayManage ? withControls({ text, parameters: ["retype"] }) : text;
  });
  const repeats = preview ? describeRepeats(preview) : [];
  const notices = [...(preview?.notices.warnings ?? []), ...(preview?.notices.skipped ?? [])];

  return (
    <fieldset class="file-form stack" aria-label={file.name}>
      <div class="file-name">
        <h3>{file.name}</h3>
        <span class="muted">{formatBytes(file.size)}</span>
        <RemoveButton label={`Leave out ${file.name}`} onClick={onRemove} />
      </div>
      <div class="form-row">
        <label class="labelled">
          Into the index
          <input
            type="text"
            list={namesId}
            autocomplete="off"
            required
            value={job.index}
            onInput={({ currentTarget }) => onChange(retargeted(job, currentTarget.value))}
          />
        </label>
        {(!existing || (mayManage && (!hasDocuments || answers.replace))) && pick("idField", usualId, idChoices)}
        {pick(
          "groupBy",
          "No grouping",
          job.columns.map((name) => [name, name]),
        )}
      </div>
      {hasDocuments && mayReplace && (
        <Option
          checked={Boolean(answers.replace)}
          onChange={(on) => (on ? answer("replace", ["true"]) : onChange(retargeted(job, job.index)))}
        >
          Replace the {countOf(existing.documentCount, "document")} now in {existing.name}
        </Option>
      )}
      {answers.replace && mayManage && flag("retype")}
      {questions.length > 0 && (
        <div class="questions stack">
          {questions.map((question) => (
            <QuestionField
              key={question.text}
              question={question}
              values={answers[question.parameter] ?? []}
              onAnswer={(values) => answer(question.parameter, values)}
            />
          ))}
        </div>
      )}
      {fault && <Notice tone="error">{isUnasked(fault) ? withControls(fault) : fault.text}</Notice>}
      <div class="stack" aria-busy={job.isReading}>
        {preview && preview.fields.length > 0 && <PreviewTable name={file.name} preview={preview} kept={kept} />}
        {!preview && !failure && <progress aria-label={`Reading ${file.name}`} />}
        <Remarks
          texts={[
            ...repeats.map((text) => withControls({ text, parameters: ["groupBy"] })),
            ...retypings,
            ...(fault ? [] : notices.filter(isUnasked).map(withControls)),
          ]}
        />
      </div>
      {flag("skipBad")}
      {(answers.allowEmpty || fault?.parameters.includes("allowEmpty")) && flag("allowEmpty")}
      <details open={fault?.parameters.some((name) => name !== "skipBad" && !ask(name)) || undefined}>
        <summary>How the file is read</summary>
        <div class="form-row">
          {type("encoding", "Such as shift_jis")}
          {type("headerRow", "0 for none")}
          {Object.entries(READING_CHOICES).map(([name, choices]) =>
            pick(name as Parameter, "Automatic", Object.entries(choices)),
          )}
        </div>
      </details>
      {share !== undefined && <progress aria-label={`Importing ${file.name}`} {...(share < 1 && { value: share })} />}
    </fieldset>
  );
}
