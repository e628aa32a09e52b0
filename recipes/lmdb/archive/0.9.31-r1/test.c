/* Commits one transaction and aborts another, then reads what the file holds. */
#undef NDEBUG
#include <assert.h>
#include <lmdb.h>
#include <string.h>

static MDB_env *env;
static MDB_dbi table;

static MDB_txn *begin(unsigned flags) {
  MDB_txn *transaction;
  assert(mdb_txn_begin(env, NULL, flags, &transaction) == 0);
  assert(mdb_dbi_open(transaction, NULL, 0, &table) == 0);
  return transaction;
}

int main(void) {
  MDB_val key = {4, "pump"}, value;
  assert(mdb_env_create(&env) == 0);
  /* The lock is a robust mutex, which qemu-user cannot give. */
  assert(mdb_env_open(env, "test.mdb", MDB_NOSUBDIR | MDB_NOLOCK, 0600) == 0);
  MDB_txn *transaction = begin(0);
  assert(mdb_put(transaction, table, &key, &(MDB_val){2, "on"}, 0) == 0);
  assert(mdb_txn_commit(transaction) == 0);
  transaction = begin(0);
  assert(mdb_put(transaction, table, &key, &(MDB_val){3, "off"}, 0) == 0);
  mdb_txn_abort(transaction);

  transaction = begin(MDB_RDONLY);
  assert(mdb_get(transaction, table, &key, &value) == 0);
  assert(value.mv_size == 2 && memcmp(value.mv_data, "on", 2) == 0);
  mdb_txn_abort(transaction);
  mdb_env_close(env);
  return 0;
}
