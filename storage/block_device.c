#include <minibase/storage.h>
