import type { Template, TemplateNode } from "./parse.ts";

export type Render<Subject> = (subject: Subject) => string;

/** Builds one call from its arguments, which it evaluates only when it needs them. */
export type TemplateFunction<Subject> = (args: readonly Render<Subject>[]) => Render<Subject>;

export interface Bindings<Subject> {
  /** A reader of the field's text, which gives undefined where the subject lacks the field. */
  field(name: string): (subject: Subject) => string | undefined;
  function(name: string): TemplateFunction<Subject> | undefined;
  /** What a field or function that does not exist expands to. */
  unknown(node: TemplateNode): string;
  /** What a field or function that threw expands to. */
  failed(node: TemplateNode, error: unknown): string;
}

export function compileTemplate<S>(template: Template, bindings: Bindings<S>): Render<S> {
  const parts = template.map((node) => compileNode(node, bindings));
  return (subject) => {
    let text = "";
    for (const part of parts) text += part(subject);
    return text;
  };
}

function compileNode<S>(node: TemplateNode, bindings: Bindings<S>): Render<S> {
  if (node.kind === "text") return () => node.source;
  const read =
    node.kind === "field"
      ? bindings.field(node.name)
      : bindings.function(node.name)?.(node.args.map((arg) => compileTemplate(arg, bindings)));
  return (subject) => {
    let text: string | undefined;
    try {
      text = read?.(subject);
    } catch (error) {
      return bindings.failed(node, error);
    }
    return text ?? bindings.unknown(node);
  };
}
