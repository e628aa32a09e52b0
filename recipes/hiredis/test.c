/* Formats a command, and parses a reply that comes in two parts. */
#undef NDEBUG
#include <assert.h>
#include <hiredis/hiredis.h>
#include <string.h>

int main(void) {
  char *command;
  assert(redisFormatCommand(&command, "SET %s %d", "a b", 12) == 30);
  assert(strcmp(command, "*3\r\n$3\r\nSET\r\n$3\r\na b\r\n$2\r\n12\r\n") == 0);
  redisReader *reader = redisReaderCreate();
  redisReply *reply;
  redisReaderFeed(reader, "*2\r\n$2\r\nh", 9);
  assert(redisReaderGetReply(reader, (void **)&reply) == REDIS_OK && !reply);
  redisReaderFeed(reader, "i\r\n:5000000000\r\n", 16);
  assert(redisReaderGetReply(reader, (void **)&reply) == REDIS_OK && reply->elements == 2);
  assert(strcmp(reply->element[0]->str, "hi") == 0 && reply->element[1]->integer == 5000000000);
  freeReplyObject(reply);
  return 0;
}
