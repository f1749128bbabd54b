// Bundlers do not minify a string, so each rule keeps to one line.
// The video is never `display: none`: Safari stops giving frames for a hidden one.
export const STYLES = `
:host{display:block;position:relative;aspect-ratio:4/3;overflow:hidden;background:#111;color:#fff}
:host([hidden]),[hidden]{display:none!important}
video,svg{position:absolute;inset:0;width:100%;height:100%;object-fit:cover}
video[part~=mirrored]{transform:scaleX(-1)}
polygon{fill:#3ddc9733;stroke:#3ddc97;stroke-width:3;stroke-linejoin:round}
[part=candidate]{fill:none;stroke:#fffa;stroke-width:2;stroke-dasharray:6}
[part=status],[part=controls]{position:absolute;inset-inline:.6em}
[part=status]{top:.6em;margin:0 auto;width:fit-content;padding:.4em .9em;border-radius:1em;background:#000b;font-size:.85em;text-align:center}
[part=status]:empty{opacity:0}
[part=controls]{bottom:.6em;display:flex;justify-content:center;gap:.4em}
button,select{min-height:44px;padding:0 1em;border:0;border-radius:22px;background:#000b;color:inherit;font:inherit;font-size:.85em;cursor:pointer}
[aria-pressed=true],[part~=start]{background:#fff;color:#111}
select{min-width:0;max-width:12em;overflow:hidden;text-overflow:ellipsis;appearance:none}
input{position:absolute;right:0;bottom:52px;width:44px;height:7em;writing-mode:vertical-lr;direction:rtl;accent-color:#fff}
:focus-visible{outline:2px solid;outline-offset:-4px}
[aria-live]{position:absolute;clip-path:inset(50%)}
`;
