import { type ReactNode, useState } from 'react';
import { readToken, switchToken } from './api/token';
import { Notice } from './ui/states';

export function TokenForm(): ReactNode {
  const [token, setToken] = useState('');
  return (
    <form className="card stack" action={() => switchToken(token.trim())}>
      <h2>This server needs an access token</h2>
      {readToken() && (
        <Notice tone="danger">That token was not accepted. It may be mistyped, expired or revoked.</Notice>
      )}
      <label>
        Access token
        <input
          type="password"
          required
          autoFocus
          autoComplete="off"
          pattern="\s*[!-~]+\s*"
          title="A token has no spaces or accents."
          value={token}
          onChange={({ target }) => setToken(target.value)}
        />
      </label>
      <button className="primary">Sign in</button>
      <p className="muted">
        The operator makes one with <code>fhirtrace token create</code>. It is kept until you close this tab.
      </p>
    </form>
  );
}
