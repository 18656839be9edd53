// A browser allows sound only after a click or a key. A hidden game has stopped, so it must be silent too.
//
// Bevy makes its audio context itself, and never hands it out. So this module replaces the constructor, and must
// be imported before `backburn.js`, which keeps the one that it finds.

/** @type {AudioContext[]} */
export const contexts = [];

window.AudioContext = class extends AudioContext {
  /** @param {AudioContextOptions} [options] */
  constructor(options) {
    super(options);
    contexts.push(this);
  }
};

const follow = () => contexts.forEach((context) => (document.hidden ? context.suspend() : context.resume()));
for (const kind of ["pointerdown", "pointerup", "keydown", "visibilitychange"]) addEventListener(kind, follow, true);
