import Form from '@rjsf/core/lib/components/Form.js';
import { h, type ComponentType } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  readonly id: string;
  readonly schema: object;
  readonly settings: unknown;
  onSubmit(settings: unknown): void;
}

/** The plug's own schema judges the values, on the server. The library's usual validator needs `eval`. */
const validator = {
  isValid: () => true,
  rawValidation: () => ({}),
  validateFormData: () => ({ errors: [], errorSchema: {} }),
};

const uiSchema = { 'ui:submitButtonOptions': { submitText: 'Apply', props: { className: 'button' } } };

/** react-jsonschema-form draws the fields. It runs on Preact through `preact/compat`, which its types do not know. */
export function SettingsForm({ id, schema, settings, onSubmit }: Props) {
  const [formData, setFormData] = useState(settings);
  return h(Form as unknown as ComponentType<Record<string, unknown>>, {
    idPrefix: encodeURIComponent(id),
    schema,
    uiSchema,
    validator,
    formData,
    onChange: (event: { formData: unknown }) => setFormData(event.formData),
    onSubmit: (event: { formData: unknown }) => onSubmit(event.formData),
  });
}
