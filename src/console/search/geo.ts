export interface Point {
  lat: number;
  lng: number;
}

const EARTH_METERS = 6_371_009;
const RADIANS = Math.PI / 180;
const DEGREES = String.raw`([-+]?\d+(?:\.\d+)?(?:e-\d+)?)`;
const POINT = new RegExp(String.raw`^\s*${DEGREES}\s*[,\s]\s*${DEGREES}\s*$`);

/** From `52.52, 13.405`. Undefined for a text that names no place on the globe. */
export function parsePoint(text: string): Point | undefined {
  const [lat, lng] = POINT.exec(text)?.slice(1).map(Number) ?? [];
  return Math.abs(lat) <= 90 && Math.abs(lng) <= 180 ? { lat, lng } : undefined;
}

export function printPoint({ lat, lng }: Point, separator = ", "): string {
  return `${lat}${separator}${lng}`;
}

/** From a geo field's highlight: `lat,lng` for a point, or `north,south,east,west` for an area. */
export function centreOf(highlight: string): Point {
  const numbers = highlight.split(",").map(Number);
  if (numbers.length === 2) return { lat: numbers[0], lng: numbers[1] };
  const [north, south, east, west] = numbers;
  const lng = west + (east - west + (west > east ? 360 : 0)) / 2;
  return { lat: (north + south) / 2, lng: lng > 180 ? lng - 360 : lng };
}

/** Meters east and north of the origin, in the azimuthal equidistant projection: distance and direction stay true. */
export function project(origin: Point, point: Point): { east: number; north: number } {
  const [from, to, turn] = [origin.lat, point.lat, point.lng - origin.lng].map((degrees) => degrees * RADIANS);
  const { sin, cos } = Math;
  const east = cos(to) * sin(turn);
  const north = cos(from) * sin(to) - sin(from) * cos(to) * cos(turn);
  const meters =
    EARTH_METERS * Math.atan2(Math.hypot(east, north), sin(from) * sin(to) + cos(from) * cos(to) * cos(turn));
  const bearing = Math.atan2(east, north);
  return { east: meters * sin(bearing), north: meters * cos(bearing) };
}
