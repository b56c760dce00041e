import type { Answer, Inquiry, Question } from "../../engine/search/inquiry.ts";

/** Runs an inquiry to its end. The questions of one step go out together. */
export async function runInquiry<T>(inquiry: Inquiry<T>, answer: (question: Question) => Promise<Answer>): Promise<T> {
  let step = inquiry.next([]);
  while (!step.done) step = inquiry.next(await Promise.all(step.value.map(answer)));
  return step.value;
}
