import type { ReactNode } from 'react';

/** Seven digits or more, with the signs that people write between them. */
const PHONE = /((?<![\w/-])\+?\(?\d(?:[ ().-]{0,3}\d){6,14}(?![\w/]))/;

/** Text in which each phone number can be dialled with a tap. */
export function Contact({ text }: { text: string | null | undefined }): ReactNode {
  const parts = /^\+?[\d\s().-]{5,}$/.test(text ?? '') ? ['', text ?? ''] : text?.split(PHONE);
  return parts?.map((part, index) =>
    index % 2 ? (
      <a key={index} className="whole" href={`tel:${part.replace(/\(0\)|[^\d+]/g, '')}`}>
        {part}
      </a>
    ) : (
      part
    ),
  );
}

export function Phones({ numbers }: { numbers: string[] }): ReactNode {
  return numbers.map((number, index) => (
    <span key={number}>
      {index > 0 && ' · '}
      <Contact text={number} />
    </span>
  ));
}
