/**
 * The two programs of the scene. ps12_widgets/view/drawing/arrays.py describes their attributes.
 * Overlays are drawn by the surface's own pixels, so they cost no arrays and never z-fight.
 */

const VARYINGS = `
#if defined(MESH) || defined(SPLIT) || defined(WIREFRAME) || defined(NEW_POINTS)
  #define OVERLAY
  varying vec2 vLattice;
#endif
#ifdef OWN_SPLIT
  varying vec2 vCentre;
  varying vec4 vKnots;
#else
  const vec2 vCentre = vec2(1.0 / 3.0);
  const vec4 vKnots = vec4(0.5, 0.5, 0.5, 1.0);
#endif
uniform float cells;
varying vec3 vView;
varying vec3 vNormal;
varying vec2 vValues;`;

export const SURFACE_VERTEX = `${VARYINGS}
attribute vec4 field;
attribute vec2 centre;
attribute vec4 knots;
uniform vec3 box;
uniform vec2 colourRange;

void main() {
  vec4 view = viewMatrix * vec4(vec3(position.xy, field.x) * box, 1.0);
  vView = view.xyz;
  vNormal = (viewMatrix * vec4(normalize(vec3(-field.yz * box.z / box.xy, 1.0)), 0.0)).xyz;
  vValues = vec2(field.x, (field.w - colourRange.x) / (colourRange.y - colourRange.x));
  #ifdef OVERLAY
    float row = floor((position.z + 0.5) / 4096.0);
    vLattice = vec2(position.z - 4096.0 * row, row) / cells;
  #endif
  #ifdef OWN_SPLIT
    vCentre = centre / 32768.0;
    vKnots = knots / 32768.0;
  #endif
  gl_Position = projectionMatrix * view;
}`;

// Written out, as software WebGL keeps a loop, and then spends a quarter of the frame in it.
const BLEND_STOPS = Array.from(
  { length: 8 },
  (_, i) => `colour = mix(colour, stops[${i + 1}], clamp(t - ${i}.0, 0.0, 1.0));`,
).join("\n");

export const SURFACE_FRAGMENT = `${VARYINGS}
uniform vec3 stops[9];
uniform float pixelRatio;
uniform vec2 contours;
const vec3 INK = vec3(0.06, 0.07, 0.11);

// How much of a pixel a stroke covers: its distance is in device pixels, its width in CSS pixels.
float cover(float away, float width) {
  return clamp(0.5 * width * pixelRatio + 0.5 - away, 0.0, 1.0);
}
float rate(float f) { return max(length(vec2(dFdx(f), dFdy(f))), 1e-12); }
float fromWhole(float f) { return abs(fract(f + 0.5) - 0.5) / rate(f); }
float fromSegment(vec2 a, vec2 b) {
  vec2 along = b - a;
  return length(a + along * clamp(-dot(a, along) / max(dot(along, along), 1e-12), 0.0, 1.0));
}

void main() {
  vec3 eye = normalize(-vView);
  #ifdef FLAT
    vec3 normal = normalize(cross(dFdx(vView), dFdy(vView)));
  #else
    vec3 normal = normalize(vNormal);
    if (normal.z < 0.0 && !gl_FrontFacing) normal = -normal;
  #endif

  float t = 8.0 * vValues.y;
  vec3 colour = stops[0];
  ${BLEND_STOPS}

  #ifdef REFLECTIONS
    float phase = 4.5 * dot(reflect(-eye, normal), vec3(0.8, 0.6, 0.0));
    float stripe = clamp((abs(fract(phase) - 0.5) - 0.25) / rate(phase) + 0.5, 0.0, 1.0);
    stripe = mix(stripe, 0.5, smoothstep(0.25, 0.6, rate(phase)));
    colour = mix(vec3(0.13, 0.16, 0.24), vec3(0.8, 0.84, 0.91), stripe);
  #endif

  const vec3 KEY = vec3(-0.48, 0.64, 0.6);
  float light = 0.44 + 0.46 * max(dot(normal, KEY), 0.0) + 0.2 * abs(dot(normal, eye));
  float gloss = pow(max(dot(normal, normalize(KEY + eye)), 0.0), 48.0);
  colour *= light;
  colour += 0.4 * gloss * (1.05 - colour);

  #ifdef OVERLAY
    vec3 b = vec3(1.0 - vLattice.x - vLattice.y, vLattice);
  #endif
  #if defined(SPLIT) || defined(NEW_POINTS) || defined(WIREFRAME)
    // From a step in barycentric coordinates to one in pixels.
    vec2 dx = dFdx(b.yz), dy = dFdy(b.yz);
    float area = dx.x * dy.y - dx.y * dy.x;
    mat2 pixels = mat2(dy.y, -dx.y, -dy.x, dx.x) / area;
    float cell = inversesqrt(abs(area)) / (cells * pixelRatio);
  #endif
  #ifdef CONTOURS
    float height = (vValues.x - contours.x) / contours.y;
    float steep = smoothstep(2e-4, 1e-3, rate(height));
    colour = mix(colour, INK, 0.6 * steep * cover(fromWhole(height), 1.0));
  #endif
  #ifdef WIREFRAME
    vec3 g = b * cells;
    float wire = cover(min(fromWhole(g.x), min(fromWhole(g.y), fromWhole(g.z))), 0.8);
    colour = mix(colour, INK, wire * mix(0.2, 0.55, smoothstep(2.0, 10.0, cell)));
  #endif
  #ifdef SPLIT
    vec2 centre = pixels * (vCentre - b.yz);
    vec2 k0 = pixels * (vec2(1.0 - vKnots.x, vKnots.x) - b.yz);
    vec2 k1 = pixels * (vec2(0.0, 1.0 - vKnots.y) - b.yz);
    vec2 k2 = pixels * (vec2(vKnots.z, 0.0) - b.yz);
    float away = min(fromSegment(centre, k0), fromSegment(centre, k1));
    away = min(away, fromSegment(centre, k2));
    away = min(away, fromSegment(centre, pixels * -b.yz));
    away = min(away, fromSegment(centre, pixels * (vec2(1.0, 0.0) - b.yz)));
    away = min(away, fromSegment(centre, pixels * (vec2(0.0, 1.0) - b.yz)));
    float inner = min(fromSegment(k0, k1), min(fromSegment(k1, k2), fromSegment(k2, k0)));
    if (vKnots.w > 0.5) away = min(away, inner);
    away = min(away, min(b.x / rate(b.x), min(b.y / rate(b.y), b.z / rate(b.z))));
    colour = mix(colour, vec3(1.0), 0.85 * cover(away, 1.1));
  #endif
  #ifdef MESH
    float rim = min(b.x / rate(b.x), min(b.y / rate(b.y), b.z / rate(b.z)));
    float size = 1.0 / (pixelRatio * max(rate(b.x), max(rate(b.y), rate(b.z))));
    colour = mix(colour, INK, 0.8 * cover(rim, mix(0.5, 1.7, smoothstep(8.0, 70.0, size))));
  #endif
  #ifdef NEW_POINTS
    vec2 node = floor(b.yz * cells + 0.5);
    if (cells < 1.5 || mod(node.x, 2.0) + mod(node.y, 2.0) > 0.5) {
      float off = length(pixels * (node / cells - b.yz));
      float width = min(8.0, 0.42 * cell);
      colour = mix(colour, vec3(1.0), cover(off, 1.3 * width) * smoothstep(1.0, 4.0, width));
      colour = mix(colour, vec3(0.84, 0.3, 0.0), cover(off, width));
    }
  #endif
  gl_FragColor = vec4(colour, 1.0);
}`;

export const MARK_VERTEX = `
attribute vec4 other;
uniform vec3 box;
uniform vec2 resolution;
uniform vec3 palette[11];
varying vec3 vColour;
varying vec3 vPlace;
varying vec2 vSize;

vec4 project(vec3 point, float radius) {
  vec4 view = viewMatrix * vec4(point * box, 1.0);
  // Towards the eye, so that a mark lying on the surface is not cut by it.
  float lift = 0.015 - 5.0 * radius * view.z / (projectionMatrix[1][1] * resolution.y);
  return projectionMatrix * vec4(view.xyz - lift * normalize(view.xyz), 1.0);
}
float digit(float place, float base) { return mod(floor((other.w + 0.5) / place), base); }

void main() {
  float end = digit(1.0, 2.0);
  float side = 2.0 * digit(2.0, 2.0) - 1.0;
  float radius = floor((other.w + 0.5) / 128.0) / 8.0;
  vec4 a = project(position, radius), b = project(other.xyz, radius);
  vec2 span = 0.5 * resolution * (b.xy / b.w - a.xy / a.w);
  vec2 along = length(span) > 1e-3 ? normalize(span) : vec2(1.0, 0.0);
  float reach = radius > 0.0 ? radius + 1.0 : 0.0;
  vec2 corner = reach * vec2(2.0 * end - 1.0, side);
  gl_Position = end > 0.5 ? b : a;
  float w = gl_Position.w;
  gl_Position.xy += 2.0 * w * (corner.x * along + corner.y * vec2(-along.y, along.x)) / resolution;
  if (digit(4.0, 2.0) > 0.5) gl_Position.z = -0.999 * w;
  vColour = palette[int(digit(8.0, 16.0))];
  vPlace = w * vec3(corner + vec2(end * length(span), 0.0), 1.0);
  vSize = vec2(position == other.xyz ? -1.0 : length(span), radius);
}`;

export const MARK_FRAGMENT = `
uniform float pixelRatio;
varying vec3 vColour;
varying vec3 vPlace;
varying vec2 vSize;

void main() {
  vec2 place = vPlace.xy / vPlace.z;
  float inside = vSize.y - length(place - vec2(clamp(place.x, 0.0, max(vSize.x, 0.0)), 0.0));
  vec3 colour = vColour;
  // A point has a light rim, which shows it on any colour.
  if (vSize.x < 0.0 && vSize.y > 2.0) {
    colour = mix(vec3(1.0), colour, clamp((inside - 1.0) * pixelRatio + 0.5, 0.0, 1.0));
  }
  gl_FragColor = vec4(colour, clamp(inside * pixelRatio + 0.5, 0.0, 1.0));
}`;
