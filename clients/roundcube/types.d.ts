// The part of Roundcube's client that nosolicit.js uses, for `tsc --checkJs`.

interface Window {
  rcmail?: {
    env: {
      messages?: Record<string, { flags?: { nosolicit?: { label: string; summary: string } } }>;
    };
    addEventListener(
      name: "insertrow",
      listener: (event: { uid: string; row: { obj: HTMLElement } }) => void,
    ): void;
  };
}
