POLICY_RIG = tests/course/policy_rig.c tests/course/policy_rig.h

check_PROGRAMS += tests/course-policy.test tests/policy.test
SUITES += tests/course-policy.test tests/policy.test

tests_course_policy_test_SOURCES = $(POLICY_RIG) \
	tests/course/policy_clock_test.c \
	tests/course/policy_contract_test.c \
	tests/course/policy_lru_k_test.c \
	tests/course/policy_order_test.c \
	tests/course/policy_two_q_test.c

tests_policy_test_SOURCES = $(POLICY_RIG) \
	tests/policy/lru_k_test.c \
	tests/policy/model.c tests/policy/model.h \
	tests/policy/model_course.c \
	tests/policy/model_research.c \
	tests/policy/model_test.c
tests_policy_test_LDADD = tests/liballocations.la $(LDADD)
tests_policy_test_LDFLAGS = $(WRAP_ALLOCATIONS)
