// Colours are in sRGB throughout, so that a marker's pixels have the very colour of its swatch.
// `section` is a plane in the camera's space. What is on its negative side is cut away.

export const PLAIN_VERTEX = /* glsl */ `
  varying vec3 seen;
  centroid varying vec3 within;

  void main() {
    seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    within = seen;
    gl_Position = projectionMatrix * vec4(seen, 1.0);
  }
`;

const PLAIN_HEAD = /* glsl */ `
  uniform vec4 section;
  uniform vec3 colour;
  uniform float opacity;
  varying vec3 seen;
  // Never outside the face, as the centre of a pixel at its edge can be.
  centroid varying vec3 within;

  void cutAway() {
    if (dot(section, vec4(within, 1.0)) < 0.0) discard;
  }
`;

/** Each face is flat, and its normal comes from the screen, so that an edit has no normals to update. */
export const SURFACE_FRAGMENT = /* glsl */ `
  ${PLAIN_HEAD}
  uniform vec3 backColour;

  void main() {
    vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
    cutAway();
    float light = 0.42 + 0.42 * max(dot(normal, normalize(vec3(-0.4, 0.6, 0.7))), 0.0) + 0.2 * abs(normal.z);
    gl_FragColor = vec4(light * (gl_FrontFacing ? colour : backColour), 1.0);
  }
`;

export const EDGE_FRAGMENT = /* glsl */ `
  ${PLAIN_HEAD}

  void main() {
    cutAway();
    gl_FragColor = vec4(colour, opacity);
  }
`;

export const HATCH_FRAGMENT = /* glsl */ `
  ${PLAIN_HEAD}
  uniform float pixelRatio;

  void main() {
    cutAway();
    float stripe = step(0.5, fract((gl_FragCoord.x + gl_FragCoord.y) / (8.0 * pixelRatio)));
    gl_FragColor = vec4(colour, opacity * mix(0.25, 0.8, stripe));
  }
`;

/** WebGL draws lines one pixel wide, so each segment is a rectangle on the screen, in which its shape is cut out. */
export const STROKE_VERTEX = /* glsl */ `
  uniform vec4 section;
  uniform vec2 viewport;
  uniform float near;
  uniform float reach;
  attribute vec3 start;
  attribute vec3 end;
  varying vec2 local;
  varying float span;

  bool trim(inout vec3 a, inout vec3 b, vec4 plane) {
    float atA = dot(plane, vec4(a, 1.0));
    float atB = dot(plane, vec4(b, 1.0));
    if (atA < 0.0 && atB < 0.0) return false;
    if (atA < 0.0) a = mix(a, b, atA / (atA - atB));
    else if (atB < 0.0) b = mix(a, b, atA / (atA - atB));
    return true;
  }

  // Drawn a few pixels nearer, so that the faces beside an edge do not cover its stroke.
  vec3 onScreen(vec3 point, float pixel) {
    vec4 clip = projectionMatrix * vec4(point * (1.0 - min(0.1, 2.5 * reach * pixel)), 1.0);
    return vec3(0.5 * viewport * clip.xy, clip.z) / clip.w;
  }

  void main() {
    float pixel = 2.0 / (projectionMatrix[1][1] * viewport.y);
    vec3 a = (modelViewMatrix * vec4(start, 1.0)).xyz;
    vec3 b = (modelViewMatrix * vec4(end, 1.0)).xyz;
    gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    #ifdef RING
      // A ring stands in for a place only while that is too small to see.
      if (distance(a, b) > 0.6 * reach * pixel * -a.z) return;
      b = a;
    #endif
    if (!trim(a, b, section) || !trim(a, b, vec4(0.0, 0.0, -1.0, -1.2 * near))) return;

    vec3 from = onScreen(a, pixel);
    vec3 to = onScreen(b, pixel);
    span = distance(from.xy, to.xy);
    vec2 along = span > 0.001 ? (to.xy - from.xy) / span : vec2(1.0, 0.0);
    local = vec2(mix(-reach, span + reach, position.x), reach * position.y);
    vec2 corner = from.xy + along * local.x + vec2(-along.y, along.x) * local.y;
    gl_Position = vec4(2.0 * corner / viewport, mix(from.z, to.z, position.x), 1.0);
  }
`;

export const STROKE_FRAGMENT = /* glsl */ `
  uniform vec3 colour;
  uniform float radius;
  uniform float reach;
  uniform float pixelRatio;
  varying vec2 local;
  varying float span;

  void main() {
    #if defined(RING)
      float outside = abs(length(local) - (reach - 3.0)) - radius;
    #elif defined(ARROW)
      float head = min(2.0 * reach - 2.0, 0.6 * span);
      float halfWidth = span - local.x < head ? 0.42 * (span - local.x) : min(radius, 0.08 * span);
      float outside = max(abs(local.y) - halfWidth, -local.x);
    #else
      float outside = distance(local, vec2(clamp(local.x, 0.0, span), 0.0)) - radius;
    #endif
    float cover = clamp(0.5 - outside * pixelRatio, 0.0, 1.0);
    #ifdef DASHED
      cover *= mix(0.3, 1.0, step(0.4, fract((gl_FragCoord.x + 0.6 * gl_FragCoord.y) / (9.0 * pixelRatio))));
    #endif
    gl_FragColor = vec4(colour, cover);
  }
`;
