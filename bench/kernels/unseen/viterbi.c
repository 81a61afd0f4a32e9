/* The score of the best path to each state of a hidden Markov model. */

#define STATES 70
#define MAX(a, b) ((a) > (b) ? (a) : (b))

void viterbi(int steps, int states, int score[][STATES], int move[][STATES],
             int emit[][STATES]) {
  int t, to, from;
  for (t = 1; t < steps; t++)
    for (to = 0; to < states; to++) {
      score[t][to] = 0;
      for (from = 0; from < states; from++)
        score[t][to] = MAX(score[t][to], score[t - 1][from] + move[from][to]);
      score[t][to] += emit[t][to];
    }
}
