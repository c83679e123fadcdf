import { type Child, createElement, type FC } from 'hono/jsx';
import type { Formula, MathNode } from '../../src/article/nodes.ts';

const MATHML_NAMESPACE = 'http://www.w3.org/1998/Math/MathML';

export const FormulaView: FC<{ node: Formula }> = ({ node: { value, tex, isDisplay, mathml } }) => {
  const attributes = { xmlns: MATHML_NAMESPACE, display: isDisplay ? 'block' : undefined, alttext: tex };
  const formula = mathml ? (
    createElement('math', attributes, ...mathml.map(mathNode))
  ) : (
    <code class="tex" dir="ltr">
      {value}
    </code>
  );
  return isDisplay ? <span class="display-formula">{formula}</span> : formula;
};

function mathNode(node: MathNode): Child {
  return typeof node === 'string' ? node : createElement(node.tag, node.attributes, ...node.children.map(mathNode));
}
